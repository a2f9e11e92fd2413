// expect: ok
// flags: --show width
module atoms;
  typedef enum logic [2:0] {IDLE, BUSY} state_t;
  typedef struct packed {state_t state; logic [1:0][4:0] pair;} entry_t;
  typedef union packed {logic [12:0] raw; entry_t entry;} word_t;
  parameter UNTYPED = 3'd1 + 5'd2, FILLED = '1;
  parameter [6:0] RANGED = 1;
  word_t memory [4][2];
  shortint half;
  function [10:0] wide(input [8:0] x); return x; endfunction
  initial begin
    if ({12'h 0_f, "a\n", ""}) ;
    if ('hF_0000_0000 && 'sd4294967295 && 7 && 'z) ;
    if ({UNTYPED, FILLED, RANGED, BUSY}) ;
    if ({memory[0][1], memory[0][1].entry.pair[1], memory[0][1].entry.pair[1:0]}) ;
    if ({half[3], half[2 +: 5], half[9 -: 2], {half, half}[20:1]}) ;
    if ({wide(half[0]), $clog2(half), $time, $onehot(half), $urandom}) ;
  end
endmodule
