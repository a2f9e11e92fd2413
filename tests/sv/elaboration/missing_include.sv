// expect: unchecked
`include "absent.svh"
