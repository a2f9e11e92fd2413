// Each kind is counted in the note, and the last assignment is still sized.
// expect: ok
// flags: --show width
class packet;
  typedef class inner;
  rand bit [3:0] size;
  constraint small_size { size < 4; }
endclass
module skipped (input clk, some_bus.master bus);
  real ratio;
  string label;
  packet p = new;
  logic [3:0] a, list [2], queue [$];
  property steady; @(posedge clk) a |=> ##[1:2] $stable(a); endproperty
  check: assert property (steady) else $stop;
  covergroup cover_a; coverpoint a; endgroup
  specify (clk => bus) = 1; endspecify
  elsewhere u (.d(a));
  initial begin
    ratio = a * 0.5;
    label = "text";
    a = p.size;
    a = queue.size();
    list = '{1, 2};
    a = '{default: 0};
    a = {<<{a}};
    a = bus.data;
    a = $vendor_call;
    a = 2'd1;
  end
endmodule
