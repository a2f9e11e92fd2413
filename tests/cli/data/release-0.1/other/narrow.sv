// flags: --rules sv
`include "wide.svh"
module m #(WIDTH = 8) (input [`WIDE:1] a, input [sizes::BYTE:1] b);
  wire [WIDTH:1] narrow = a; // error: TRUNCATION
endmodule
