(let f (open "twice")
  (seq (close (var f))
       (close (var f)))) ; error: VAR

(let f (open "leaked") unit) ; error: LET

(let f (open "sometimes")
  (if coin (close (var f)) unit)) ; error: IF

(open "left") ; error: PROGRAM
