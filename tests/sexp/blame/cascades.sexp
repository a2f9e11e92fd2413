; The body needs the type of x.
(let x (var y) (add (var x) yes)) ; error: VAR
; A failed goal is reported once, however many roots need it.
(def f (var y)) ; error: VAR
(use f)
(add (use f) (use f))
; Going on past `n > 0` must not count down for ever.
(repeat -1) ; error: REPEAT
