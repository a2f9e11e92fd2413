; What newer versions allow and forbid.
.bytecode 55.0
.class Test

.method static dynamicConstant()J
    .limit stack 2
    .limit locals 0
    ldc2_w dynamic seed J
    lreturn
.end method

.method static wrongWidth()J
    .limit stack 2
    .limit locals 0
    ldc dynamic seed J ; error: CONSTANT-KIND
    lreturn
.end method

.method static subroutine()V
    .limit stack 1
    .limit locals 1
    jsr Finally ; error: NO-SUBROUTINES
    return
Finally:
    astore_0
    ret 0
.end method
