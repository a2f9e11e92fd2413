(let small (less (num 1) (num 2))
  (if (var small) (num 1) (var large))) ; error: VAR
