// What does not need the package is still sized.
// expect: unchecked
// flags: --show width
module missing_package;
  import absent::*;
  logic [3:0] a;
  initial a = FROM_THERE;
  initial a = 2'd1;
endmodule
