module before_directive (input a);
  assign net = a;
endmodule
`default_nettype none
module after_directive (input wire a);
  assign net = a; // error: NAME
endmodule
