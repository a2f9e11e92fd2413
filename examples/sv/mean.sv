// Three ways to average two bytes. The first loses the carry of the sum.
module mean (
  input  logic [7:0] a, b,
  output logic [7:0] lost, kept, padded
);
  assign lost = (a + b) >> 1;
  assign kept = (a + b + 9'd0) >> 1;
  assign padded = ({1'b0, a} + b) >> 1;
endmodule
