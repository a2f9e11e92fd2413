// expect: syntax-error
module m; initial begin endmodule
