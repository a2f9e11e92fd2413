; Subroutines.
.class Test

.method static overwrites(I)I
    .limit stack 1
    .limit locals 2
    jsr Finally
    iload_0 ; error: LOAD
    ireturn
Finally:
    astore_1
    fconst_0
    fstore_0
    ret 1
.end method

.method static recursive()V
    .limit stack 1
    .limit locals 1
    jsr Finally
    return
Finally:
    astore_0
    jsr Finally ; error: JSR
    ret 0
.end method

.method static overflows()V
    .limit stack 0
    .limit locals 1
    jsr Finally ; error: JSR
    return
Finally:
    return
.end method

.method static loadsAddress()V
    .limit stack 1
    .limit locals 1
    jsr Finally
    return
Finally:
    astore_0
    aload_0 ; error: LOAD
    return
.end method

.method static unset()V
    .limit stack 0
    .limit locals 1
    ret 0 ; error: RET
.end method

.method static notAnAddress(I)V
    .limit stack 0
    .limit locals 1
    ret 0 ; error: RET
.end method

.method static afterReturning()V
    .limit stack 1
    .limit locals 1
    jsr Finally
    ret 0 ; error: RET
Finally:
    astore_0
    ret 0
.end method

.method static twoExits(I)V
    .limit stack 1
    .limit locals 2
    jsr Finally
    return
Finally:
    astore_1
    iload_0
    ifeq Other
    ret 1
Other:
    ret 1 ; error: ONE-RET
.end method

.method static carriesNewObject()V
    .limit stack 2
    .limit locals 1
    new java/lang/Object
    jsr Finally
    invokespecial java/lang/Object/<init>()V ; error: INIT
    return
Finally:
    astore_0
    ret 0
.end method
