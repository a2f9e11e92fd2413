// expect: ok
module carry (input [7:0] a, b);
  localparam [7:0] A = 1, B = 2;
  logic [7:0] r8;
  logic [8:0] r9;
  logic [9:0] r10;
  always @* begin
    r8 = (a + b) >> 1; // warning: CARRY-BEFORE-SHIFT
    r9 = (a + b) >> 1;
    r8 = ({1'b0, a} + {1'b0, b}) >> 1;
    r8 = (9'(a) + b) >> 1;
    r8 = (a + b + 0) >> 1;
    r8 = (A + B) >> 1;
    r10 = {1'b1, a + b}; // warning: CARRY-IN-BRACES
    r9 = {a + b}; // warning: CARRY-IN-BRACES
    r9 = {1'b1, a + b};
    r10 = {{1'b0, a} + b};
    {r10[0], r8} = a + b;
  end
endmodule
