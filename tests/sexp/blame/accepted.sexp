; expect: ok
(let x (num 1) (add (var x) (loop break)))
(all (yes (test yes) (fits ((num 1) yes) (Int Bool))))
(record ((a (repeat 3)) (b (use f))))
(def f (pick (pair yes yes)))
(let x yes (add (share 1) (spin yes -3)))
