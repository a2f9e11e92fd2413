// expect: ok
`define CHECK(c) if (!(c)) initial wrong = 1;
module precedence;
  `CHECK((-2 ** 2) == 4 && (2 ** 3 ** 2) == 64 && (1 + 2 * 3 << 1) == 14)
  `CHECK((1 | 2 ^ 3 & 1) == 3 && (2 == 1 < 2) == 0 && (1 + 1 inside {2}) == 1)
  `CHECK((0 ? 1 : 0 ? 2 : 3) == 3 && (0 -> 0 -> 0) == 1 && (1?4'd2:4'd3) == 2)
  // The whole conditional is the left operand of `->`.
  `CHECK((1 ? 0 : 1 -> 0) == 1)
endmodule
