// Ports declared in the body, gates, delays, and newer keywords as names.
// expect: ok
// flags: --show width
module old_style (clk, bit, \sum+carry );
  parameter WIDTH = 4;
  input clk;
  input [WIDTH-1:0] bit;
  output [WIDTH:0] \sum+carry ;
  (* keep *) reg [WIDTH:0] \sum+carry ;
  wire (strong0, weak1) #(1:2:3) logic;
  nand #1 (gated, clk, logic);
  task do; input [5:0] new; #1.5 ; endtask
  always @(*) \sum+carry <= #1 bit + gated;
  initial fork do(bit); join
endmodule
