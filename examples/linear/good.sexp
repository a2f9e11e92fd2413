; expect: ok
(let log (open "log.txt")
  (let log (write (var log) "start")
    (if coin (close (var log))
             (close (write (var log) "retry")))))
