// flags: --rules sv-slang
module slang_step;
  localparam P = 1;
  int r;
  initial r = P++; // error: TARGET
endmodule
