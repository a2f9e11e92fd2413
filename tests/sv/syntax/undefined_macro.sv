// expect: syntax-error
module m; wire w = `NOWHERE; endmodule
