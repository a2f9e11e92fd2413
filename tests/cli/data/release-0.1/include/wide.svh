`define WIDE `BITS
