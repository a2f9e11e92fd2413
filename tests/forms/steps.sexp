(add (add (num 1) (num 2)) (add (num 4) (num 6))) ; warning: unlucky
(add (add (num 0) (num 0))
     (num 5)) ; warning: idle
