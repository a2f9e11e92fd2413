// Members of interfaces, methods of enums and sampled values.
// expect: ok
// flags: --show width
interface link #(parameter W = 4);
  logic [W-1:0] data;
  modport reader (input data);
endinterface

module elsewhere (link.reader port, input clk);
  link #(9) inner ();
  enum bit [2:0] {A, B} state;
  always @(posedge clk) if ({port.data, inner.data, state.next(), state.num, $past(state)}) ;
endmodule
