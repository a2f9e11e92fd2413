module m;
  for (genvar i = 0; i < 4; i = i * 2) wire w; // error: ELABORATION
endmodule
