// expect: syntax-error
`ifdef A
