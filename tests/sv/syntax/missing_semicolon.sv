// expect: syntax-error
module m; wire w = 1 endmodule
