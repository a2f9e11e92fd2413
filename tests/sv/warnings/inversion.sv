// expect: ok
module inversion (input [3:0] m, input signed [3:0] s, input [7:0] x, input c);
  logic [3:0] r4;
  logic [7:0] r8;
  always @* begin
    r8 = ~m; // warning: INVERTED-EXTENSION
    if (~m == 0) ; // warning: INVERTED-EXTENSION
    r4 = c ? ~m >> 1 : 0; // warning: INVERTED-EXTENSION
    r8 = ~m & ~c; // warning: INVERTED-EXTENSION, INVERTED-EXTENSION
    if (~m == 4'd0) ;
    r4 = c ? ~m : 0;
    r8 = x & ~m;
    r8 = ~m & x;
    r8 = ~m & ~c & x;
    r8 &= ~m;
    r8 = ~s;
    r8 = ~4'd0;
  end
endmodule
