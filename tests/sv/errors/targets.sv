module targets;
  localparam [3:0] P = 1;
  logic [3:0] a;
  initial begin
    P = a; // error: TARGET
    {a, 1'b0} = 0; // error: TARGET
    P[0] <<= 1; // error: TARGET
  end
endmodule
