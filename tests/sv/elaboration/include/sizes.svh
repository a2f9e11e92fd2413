`ifndef SIZES_SVH
`define SIZES_SVH
`include "sizes.svh"
`define BUS 12
`endif
