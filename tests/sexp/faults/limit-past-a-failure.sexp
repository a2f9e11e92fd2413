; flags: --max-facts 20000
(spin ; error: SPIN
  (var y) 1) ; error: VAR
(add (num 1) yes) ; error: ADD
