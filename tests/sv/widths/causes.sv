// What is named as having set a width.
// expect: ok
// flags: --show widened
module causes (input [3:0] a, input [5:0] b, input c);
  localparam FILLED = '1;
  wire [7:0] r;
  assign r = c ? a : b;
  initial begin
    if (int'(a)) ;
    if (c + -b > a) ;
    if ((c ? c : b) << 1 == a) ;
  end
endmodule
