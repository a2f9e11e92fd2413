package base;
  localparam int BYTE = 8;
endpackage
