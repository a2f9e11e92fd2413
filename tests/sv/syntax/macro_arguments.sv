// expect: syntax-error
`define ONE(a) a
`ONE(1, 2)
