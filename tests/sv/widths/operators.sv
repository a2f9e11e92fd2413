// One line for each rule. The snapshot holds the widths.
// expect: ok
// flags: --show width
module operators;
  typedef bit [7:0] state_t;
  logic [3:0] a;
  logic [5:0] b;
  logic [9:0] r;
  initial begin
    r = a * b;
    r = -a;
    r = ++a;
    r = $unsigned(a - b);
    r = a < b;
    r = a && b;
    r = ^a;
    r = a << b;
    r += a;
    r <<= a;
    r = b ? a : b;
    r = {a, {0{b}}, b};
    r = {2{a}};
    r = a inside {b, [2'd1 : 7'd9]};
    r = 8'(a) ^ state_t'(b);
    r = (b = a);
  end
endmodule
