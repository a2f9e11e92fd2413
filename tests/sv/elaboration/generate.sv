// Only the branches that are taken are sized, each pass of a loop with its own constants.
// expect: ok
// flags: --show width -P STAGES=2 -P UNKNOWN=1
module generated #(parameter STAGES = 9, MODE = "b");
  for (genvar i = 0; i < STAGES; i++) begin : stage
    wire [i+1:0] data;
    if (i > 0) begin : link
      assign data = stage[i-1].data;
    end
  end
  case (MODE)
    "a": initial not_taken = 1;
    "b": begin : chosen wire [6:0] w; end
    default: initial not_taken = 1;
  endcase
  initial if (chosen.w) ;
endmodule
