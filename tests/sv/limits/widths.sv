module widths;
  logic [16777214:0] widest;
  logic [16777215:0] too_wide; // error: DECLARATION
  logic [65535:0][65535:0][65535:0][65535:0][65535:0] huge; // error: DECLARATION
  logic [64'd1 << 40:0] far; // error: ELABORATION
  initial begin
    if ({widest, 1'b0}) ; // error: CONCATENATION
    if ({2{widest}}) ; // error: REPLICATION
    if ({64'h7fff_ffff_ffff_ffff{2'b1}}) ; // error: REPLICATION
    if (99999999999999999999'd1) ; // error: LITERAL
    if (16777216'(1)) ; // error: CAST
  end
endmodule
