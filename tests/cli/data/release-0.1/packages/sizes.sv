package sizes;
  parameter BYTE = 8;
endpackage
