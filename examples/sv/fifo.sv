// A FIFO whose widths follow from its parameters. Try `-P DEPTH=100`.
module fifo #(
  parameter int DEPTH = 8,
  parameter type item_t = logic [15:0],
  localparam int INDEX = $clog2(DEPTH)
) (
  input  logic  clk, reset, push, pop,
  input  item_t in,
  output item_t out,
  output logic  full, empty
);
  item_t items [DEPTH];
  logic [INDEX-1:0] head, tail;
  logic [INDEX:0] count;

  function automatic logic [INDEX-1:0] next(logic [INDEX-1:0] index);
    return index == DEPTH - 1 ? 0 : index + 1;
  endfunction

  assign out = items[head];
  assign full = count == DEPTH;
  assign empty = count == 0;

  always_ff @(posedge clk)
    if (reset) {head, tail, count} <= '0;
    else begin
      if (push) begin
        items[tail] <= in;
        tail <= next(tail);
      end
      if (pop) head <= next(head);
      count <= count + push - pop;
    end
endmodule
