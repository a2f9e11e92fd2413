(input pin Secret)

; The secret reaches `early` only on the loop's second turn.
(while (num 1)
  ((print (var early)) ; error: EXPLICIT-FLOW
   (set early (var late))
   (set late (var pin))))

(if (op < (var pin) (num 5000))
    ((set low (num 1))
     (print (num 1))) ; error: IMPLICIT-FLOW
    ())
(print (var low)) ; error: EXPLICIT-FLOW

(print (declassify (num 7))) ; warning: NEEDLESS-DECLASSIFY
