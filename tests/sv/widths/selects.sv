// Selects from what is not a vector.
// expect: ok
// flags: --show width
module selects;
  enum byte unsigned {A} state;
  struct packed {logic [2:0] high, low;} pair;
  union packed {logic [5:0] raw;} word;
  struct {real weight; logic [6:0] code;} entry;
  initial begin
    if ({state[2:0], pair[4:1], word[5], entry.code}) ;
    {pair.low, word[0 +: 2], {pair, word}[3:0]} = state;
  end
endmodule
