; Registers take any type, and small integer types are Int.
; expect: ok
.class Test

.method static reuse(ZBCS)I
    .limit stack 2
    .limit locals 4
    iload_0
    iload_1
    iadd
    iload_2
    iadd
    iload_3
    iadd
    i2f
    fstore_0
    fload_0
    f2i
    ireturn
.end method

.method static pairs(JID)D
    .limit stack 2
    .limit locals 5
    iinc 2 1
    lload_0
    lstore_1
    dload_3
    dreturn
.end method

.method static wide()I
    .limit stack 1
    .limit locals 400
    iconst_0
    istore 399
    iinc 399 1000
    iload 399
    ireturn
.end method
