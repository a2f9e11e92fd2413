(add yes ; error: ADD
     (var y)) ; error: VAR
(all ((num 1) ; error: ALL
      yes
      (var z))) ; error: VAR
(record ((b yes) ; error: RECORD
         (a (var y)))) ; error: VAR
; Out of step, only errors inside the paired elements are independent of that.
(fits (yes (var y) (var z)) (Int Int)) ; error: FITS, VAR
