; flags: --max-facts 20000
(let x yes (spin yes 1)) ; error:
(add (num 1) yes) ; error: ADD
(num 1)
