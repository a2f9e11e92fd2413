// flags: --deny-warnings
module denied (input [7:0] b);
  wire [3:0] x = b; // error: TRUNCATION
endmodule
