// expect: syntax-error
`include "recursive_include.sv"
