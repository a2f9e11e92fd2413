; No rule covers the form.
(add (num 1) goto) ; error: ADD
; A head that differs in another input is a failed premise.
(add (num 1) break) ; error: BREAK
; All fail once, and this one's pattern matches deepest.
(pick (pair (pair yes yes) (num 1))) ; error: PICK-C
; The fewest premises fail in B and C, which match equally deep.
(pick (num 1)) ; error: PICK-B
