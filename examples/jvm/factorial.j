; A loop: the state at Loop is the join of the way in and the way round.
; expect: ok
.class Factorial

.method public static factorial(I)I
    .limit stack 2
    .limit locals 2
    iconst_1
    istore_1
Loop:
    iload_0
    ifle Done
    iload_1
    iload_0
    imul
    istore_1
    iinc 0 -1
    goto Loop
Done:
    iload_1
    ireturn
.end method
