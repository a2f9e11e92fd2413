; An error in a built node is shown at the text that it was built from.
(let f Int
  (lam x Int (var x)) ; error: APP
  (var f))
(tuple ((num 1)
        (zero) ; error: APP
        (zero))) ; error: APP
(twice
  (tuple ())) ; error: ADD
