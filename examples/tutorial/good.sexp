(if (less (num 1) (num 2)) (add (num 3) (num 4)) (num 0))
