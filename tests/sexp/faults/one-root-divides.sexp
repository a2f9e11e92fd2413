(let x yes (share 0)) ; error:
(add (num 1) yes) ; error: ADD
