(tuple ((var a) ; error: VAR
        (num 1)
        (var b))) ; error: VAR
(cast ((num 1)
       (num 2)) ; error: CAST
      (Int (Tuple ())))
(cast ((num 1)) (Int Int)) ; error: CAST
(tuple ((num 1) (tuple ((num 2) (num 3) (num 4))) (num 5))) ; warning: large
