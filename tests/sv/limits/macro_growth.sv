// expect: unchecked
`define TWICE(x) `TWICE(x x x x x x x x x x x x x x x x)
`TWICE(some_rather_long_name)
