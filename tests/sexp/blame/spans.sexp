; A premise with no node takes the span of the one that bound its argument.
(loop (let x (num 1)
  (test
    (var x)))) ; error: TEST
