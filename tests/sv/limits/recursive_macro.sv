// expect: syntax-error
`define PING (1 + `PONG)
`define PONG `PING
module m; wire w = `PING; endmodule
