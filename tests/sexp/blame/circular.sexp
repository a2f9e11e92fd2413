; flags: --rules ../subsumption.dl
(add (var x) ; error: VAR
     (var y)) ; error: VAR
(add (num 1) goto) ; error: ADD
; Nothing is wrong here but the circle.
(def f (add (num 1) (use f))) ; error: USE
