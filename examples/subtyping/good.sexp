; expect: ok
; A record with more fields, and more precise ones, will do.
(app (fun p (Record ((x Int))) (get (var p) x))
     (record ((x (num 1)) (y true))))

; The arms join to {x: int}.
(the Int (get (if true (record ((x (num 1)) (y true)))
                       (record ((z false) (x (num -1)))))
              x))

; Functions join by the meet of their parameters.
(the (Fun (Record ((a Nat) (b Bool))) Top)
     (if false (fun r (Record ((a Int))) (get (var r) a))
               (fun r (Record ((b Bool))) (get (var r) b))))
