; flags: --rules ../subsumption.dl
(add (var x) ; error: VAR
     (var y)) ; error: VAR
(add (num 1) goto) ; error: ADD
