(add yes ; error: ADD
     (var y)) ; error: VAR
(all ((num 1) ; error: ALL
      yes
      (var z))) ; error: VAR
(record ((b yes) ; error: RECORD
         (a (var y)))) ; error: VAR
(fits (yes ; error: FITS
       (var y)) (Int)) ; error: VAR
