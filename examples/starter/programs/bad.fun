if 1 // error: T-If
then missing // error: T-Var
else 2
