// In the variant the operand of `++` and `--` keeps its 4 bits, and that of `-` still does not.
// expect: ok
// flags: --rules sv-slang --show width
module slang_step;
  logic [3:0] v;
  logic [7:0] r;
  initial begin
    r = ++v;
    r = v--;
    r = -v;
  end
endmodule
