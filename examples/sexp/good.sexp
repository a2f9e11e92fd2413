; expect: ok
(let at-least-ten (fun n Int (if (less (var n) (num 10)) (num 10) (var n)))
  (add (app (var at-least-ten) (num 3)) (num 1)))
