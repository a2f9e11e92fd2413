// expect: ok
module once_in_a_loop (input [7:0] b);
  for (genvar i = 0; i < 4; i++) wire [3:0] w = b + i; // warning: TRUNCATION
endmodule
