(if (num 1) ; error: T-If
    (var missing) ; error: T-Var
    (num 2))
