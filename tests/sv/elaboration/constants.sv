// A check that fails names something undeclared. One that cannot be evaluated shows as a note in the snapshot.
// expect: ok
`define CHECK(c) if (!(c)) initial wrong = 1;
module constants;
  typedef enum {A, B = 5, C, D[2], E[4:3] = 20} letter_t;
  typedef struct packed {logic [3:0] high; logic signed [7:0] low;} pair_t;
  typedef struct {int count; byte list [3];} table_t;
  localparam pair_t PAIR = '{low: -2, high: 9}, ONES = '{default: '1};
  localparam table_t TABLE = '{3, '{7, 8, 9}};
  localparam int SQUARES [1:3] = '{1, 4, 9}, SAME [4] = '{4{6}};
  localparam [0:7] ASCENDING = 8'b1000_0010;
  localparam [127:0] WIDE = 128'd1 << 100;
  localparam string MODE = "fast";
  localparam real PERIOD = 6.4;
  localparam type word_t = logic [2:0][4:0];

  function automatic int factorial(int n);
    return n < 2 ? 1 : n * factorial(n - 1);
  endfunction
  function integer log2;
    input integer value;
    for (log2 = 0; value > 1; log2 = log2 + 1) value = value >> 1;
  endfunction
  function automatic logic [7:0] reversed(logic [7:0] v, int skip = 8);
    foreach (v[i]) begin
      if (i == skip) continue;
      reversed[7 - i] = v[i];
    end
  endfunction
  function automatic int mixed(int n);
    int sums [4] = '{default: 1};
    pair_t p = '0;
    do sums[n % 4] += n; while (--n > 0);
    repeat (3) p.high++;
    while (1) case (n++) 0, 1: ; default: break; endcase
    {p.low[1:0], sums[3]} = {2'd2, sums[1]};
    return sums[3] * 1000 + p + n;
  endfunction

  `CHECK(4'd15 + 4'd1 == 5'd16 && {4'd15 + 4'd1} == 0 && (4'd15 + 4'd1) >> 1 == 4'd0)
  `CHECK(-7 / 2 == -3 && -7 % 2 == -1 && -8 >>> 1 == -4 && 4'sb1000 >> 1 == 4'd4)
  `CHECK(-1 < 1 && !(-1 < 1'b1) && 4'sb1111 + 8'd0 == 15 && 4'sb1111 + 8'sd0 == -1)
  `CHECK(2 ** 10 == 1024 && 2 ** -1 == 0 && -1 ** -3 == -1 && 0 ** 0 == 1)
  `CHECK(&3'b111 && ~|3'b0 && ^3'b100 && (3'b101 ~^ 3'b100) == 3'b110 && (0 -> 0) && (2 <-> 1))
  `CHECK({2{3'd5}} == 45 && {3{2'b10}} == 42 && 3'(13) == -3 && unsigned'(3'sd7) == 7 && 5 inside {1, [4:6]})
  `CHECK(C == 6 && D1 == 8 && E3 == 21 && $bits(letter_t) == 32)
  `CHECK(PAIR == 12'h9fe && PAIR.low == -2 && ONES == 12'hfff && TABLE.list[1] == 8)
  `CHECK(SQUARES[3] == 9 && SAME[2] == 6 && ASCENDING[0] && ASCENDING[5 +: 2] == 1 && ASCENDING[4:7] == 2)
  `CHECK(WIDE[103 -: 4] == 1 && $clog2(WIDE + 1) == 101 && $clog2(1) == 0 && $countones(WIDE - 1) == 100)
  `CHECK(MODE == "fast" && MODE != "slow" && "ab" == 16'h6162)
  `CHECK($rtoi($ceil(100 / PERIOD)) == 16 && int'(PERIOD * 2) == 13 && 1 / 2 + 0.5 < 1)
  `CHECK($bits(word_t) == 15 && $size(word_t, 2) == 5 && $high(SQUARES) == 3 && $bits(SQUARES) == 96)
  `CHECK(factorial(5) == 120 && log2(1024) == 10 && reversed(8'h13) == 8'hc8 && mixed(5) == 7773)
endmodule
