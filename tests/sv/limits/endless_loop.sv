// expect: unchecked
module m; for (genvar i = 0; i >= 0; i++) wire w; endmodule
