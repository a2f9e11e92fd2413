package bus;
  import base::*;
  localparam LANES = 3'd3;
  typedef struct packed {logic [LANES-1:0][BYTE-1:0] data; logic valid;} beat_t;
endpackage
