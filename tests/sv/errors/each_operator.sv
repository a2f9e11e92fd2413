// An error is found under every operand of every rule.
module each_operator;
  logic [3:0] a;
  wire [3:0] w = x0; // error: NAME
  parameter P = x1; // error: NAME
  initial begin
    a = a + x2; // error: NAME
    a = ~x3; // error: NAME
    a = $signed(x4); // error: NAME
    a = a == x5; // error: NAME
    a = x6 || a; // error: NAME
    a = &x7; // error: NAME
    a = a >> x8; // error: NAME
    a <<= x9; // error: NAME
    a = x10 ? a : a; // error: NAME
    a = {a, x11}; // error: NAME
    a = {2{x12}}; // error: NAME
    a = a inside {1, x13}; // error: NAME
    a = 4'(x14); // error: NAME
    a = int'(x15); // error: NAME
    case (a) x16: ; endcase // error: NAME
  end
endmodule
