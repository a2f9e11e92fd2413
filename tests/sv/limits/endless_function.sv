// expect: unchecked
module m;
  function int spin(); forever ; endfunction
  function int dive(int n); return dive(n + 1); endfunction
  logic [spin():0] a;
  logic [dive(0):0] b;
endmodule
