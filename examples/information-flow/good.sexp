; expect: ok
(input pin Secret)
(input guess Public)
(set matches (op == (var pin) (var guess)))
(print (var guess))
(if (declassify (var matches)) ((print (num 1))) ((print (num 0))))
