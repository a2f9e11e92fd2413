// expect: ok
let at_least_ten = fun (n : int) -> if n < 10 then 10 else n in
at_least_ten 3 + 1
