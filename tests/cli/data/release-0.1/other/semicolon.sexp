; flags: --rules ../rules/tree.dl
(add (num 1) (less (num 1) (num 2))) ; error: ADD
