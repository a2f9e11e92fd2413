; Each caller gets back the registers that the subroutine did not touch.
; expect: ok
.class Test

.method static polymorphic(I)I
    .limit stack 1
    .limit locals 3
    jsr Finally
    iload_0
    i2f
    fstore_0
    jsr Finally
    fload_0
    f2i
    pop
    iload_2
    ireturn
Finally:
    astore_1
    iconst_0
    istore_2
    ret 1
.end method

.method static leavesTwo()V
    .limit stack 1
    .limit locals 2
    jsr Outer
    return
Outer:
    astore_0
    jsr Inner
    return
Inner:
    astore_1
    ret 0
.end method

.method static nested(I)I
    .limit stack 1
    .limit locals 3
    jsr Outer
    iload_0
    ireturn
Outer:
    astore_1
    jsr Inner
    ret 1
Inner:
    astore_2
    ret 2
.end method
