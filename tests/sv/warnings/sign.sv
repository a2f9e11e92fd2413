// expect: ok
module sign (input signed [3:0] s, input [3:0] u4, input [7:0] u, input signed [7:0] t);
  localparam signed [3:0] DOWN = -1;
  logic [3:0] r4;
  logic signed [3:0] kept;
  logic [7:0] r8;
  logic [63:0] r64;
  function signed [3:0] negated(input signed [3:0] x); return -x; endfunction
  wire [3:0] cut = s + u4 + 1;
  always @* begin
    r8 = negated(s) + u; // warning: SIGN-LOST
    r8 = 6'(s) + u; // warning: SIGN-LOST
    r64 = byte'(u) + r64; // warning: SIGN-LOST
    r4 = 4'(s + u);
    r8 = byte'(t + r64);
    r8 = s + u; // warning: SIGN-LOST
    r8 = $signed(u4) * u; // warning: SIGN-LOST
    if (s < u) ; // warning: SIGN-LOST
    r8 = u + DOWN; // warning: SIGN-LOST
    r8 = (kept = s) + u; // warning: SIGN-LOST
    r8 += s; // warning: SIGN-LOST
    r8 = s + t;
    r8 = s;
    r8 = s + 1;
    r8 = t + u + 1;
    r4 = s + u4;
    r8 = $signed({1'b0, u4}) + u;
    r64 = r64 + 1 - (3 - 2);
    if (r64 == -1) ;
  end
endmodule
