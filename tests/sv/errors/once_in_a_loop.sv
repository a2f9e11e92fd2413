module once_in_a_loop;
  wire [7:0] w;
  for (genvar i = 0; i < 8; i++) assign w[i] = missing; // error: NAME
endmodule
