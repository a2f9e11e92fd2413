// expect: syntax-error
module m; /* endmodule
