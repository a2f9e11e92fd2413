(add (num 1)
     (less (num 2) (num 3)))
