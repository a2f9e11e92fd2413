(add (num 1))
