; expect: ok
(let x Int (num 1) (twice (var x)))
(app (lam p (Tuple (Int Int)) (num 1)) (tuple ((num 1) (twice (num 2)))))
(cast ((num 1) (lam x Int (var x))) (Int (Fun Int Int)))
(tuple ())
(num 13)
