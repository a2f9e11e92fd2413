// expect: syntax-error
`endif
