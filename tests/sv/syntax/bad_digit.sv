// expect: syntax-error
module m; wire w = 2'b12; endmodule
