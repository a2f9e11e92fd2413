// expect: ok
module truncation #(parameter DEPTH = 16, WIDE = 0) (input [15:0] word, input [7:0] b, input c);
  logic [3:0] x = 16; // warning: TRUNCATION
  logic [7:0] r;
  function f(input [3:0] nibble); return nibble; endfunction // warning: TRUNCATION
  always @(posedge c) begin
    r <= word; // warning: TRUNCATION
    r <= word + 1; // warning: TRUNCATION
    r <= {b, c}; // warning: TRUNCATION
    r <= word >> 4; // warning: TRUNCATION
    x <= DEPTH; // warning: TRUNCATION
    x <= f(b); // warning: TRUNCATION
    x <= x + 1;
    x <= DEPTH - 1;
    x <= -1;
    x <= ~0;
    x <= 'bx;
    x <= c ? 0 : 15;
    x <= 8'bx;
    r <= int'(b);
    r <= !WIDE ? b : word;
    r <= WIDE ? word : b;
    r <= word >> 8;
    r <= word >> x;
    r <= word & 'hff;
    r <= word % 10;
    r <= word / 256;
    r <= 1 << x;
    r <= 8'(word);
    r <= {r, c};
    r <= $random;
    for (int i = 0; i < 4; i++) x <= i;
  end
endmodule
