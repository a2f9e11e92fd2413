// Initialisers, `case`, arguments, results and input ports all give a context.
// expect: ok
// flags: --show width --show widened
module sink #(parameter W = 1) (input [W-1:0] d, output q);
endmodule

module roots (input [3:0] a, b);
  wire [4:0] sum = a + b;
  function automatic [6:0] f(input [5:0] x);
    return -x;
  endfunction
  always @* case (a) 6'd1, 2'd2: if (f(a | b)) ; endcase
  sink #(.W(9)) u (.d(a ^ b), .q(implicit));
  assign flag = a == 7'(b) || b inside {8'd3};
endmodule
