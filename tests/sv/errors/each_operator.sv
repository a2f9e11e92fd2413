// A fault is found under every operand of every rule.
module each_operator;
  logic [3:0] a;
  wire [3:0] w = x0; // error: ATOM
  parameter P = x1; // error: ATOM
  initial begin
    a = a + x2; // error: ATOM
    a = ~x3; // error: ATOM
    a = $signed(x4); // error: ATOM
    a = a == x5; // error: ATOM
    a = x6 || a; // error: ATOM
    a = &x7; // error: ATOM
    a = a >> x8; // error: ATOM
    a <<= x9; // error: ATOM
    a = x10 ? a : a; // error: ATOM
    a = {a, x11}; // error: ATOM
    a = {2{x12}}; // error: ATOM
    a = a inside {1, x13}; // error: ATOM
    a = 4'(x14); // error: ATOM
    a = int'(x15); // error: ATOM
    case (a) x16: ; endcase // error: ATOM
  end
endmodule
