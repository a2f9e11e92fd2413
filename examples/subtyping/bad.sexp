; Only one arm has y, so their join does not.
(get (if true (record ((x (num 1)) (y true))) (record ((x (num 2))))) y) ; error: GET

; Parameters are contravariant.
(the (Fun Int Int) (fun n Nat (var n))) ; error: THE

(app (fun n Nat (var n)) (num -1)) ; error: APP
