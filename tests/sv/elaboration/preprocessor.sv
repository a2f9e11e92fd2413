// expect: ok
// flags: -I include -D FAST -D LANES=3
`timescale 1ns / 1ps
`define FILE "sizes.svh"
`include `FILE
`include "sizes.svh"
`define CHECK(c) if (!(c)) initial wrong = 1;
`define REGISTER(name, width = 4) \
  logic [width-1:0] name``_q; // a comment that goes on \
  localparam name``_name = `"name`";
`define MAX(a, b) ((a) > (b) ? (a) : (b))
`define DIGITS ff
module preprocessor;
  `REGISTER(count)
  `REGISTER(data, `MAX(`MAX(1, `BUS), {2'd1, 1'b0}))
  `CHECK($bits(count_q) == 4 && $bits(data_q) == 12 && data_name == "data")
  `CHECK(`LANES == 3 && `BUS'h`DIGITS == 255 && `__LINE__ == 17)
`ifdef SLOW
  not even ' Verilog "
  `ifdef FAST nor this `else nor this `endif
`elsif FAST
  localparam SPEED = 2;
`else
  localparam SPEED = 3;
`endif
`undef BUS
`ifndef BUS
  `CHECK(SPEED == 2)
`else
  `CHECK(0)
`endif
`ifdef (SLOW || !(FAST && LANES))
  `CHECK(0)
`endif
endmodule
