; Values that a join spoils. The notes say where each type came from.
.class Test

.method static stackClash(ILjava/lang/String;)V
    .limit stack 1
    .limit locals 2
    iload_0
    ifeq Else
    iload_0
    goto End
Else:
    aload_1
End:
    pop ; error: JOIN
    return
.end method

.method static stackHeights(I)V
    .limit stack 1
    .limit locals 1
    iload_0
    ifeq End
    iconst_0
End:
    return ; error: JOIN
.end method

.method static registerClash(I)V
    .limit stack 1
    .limit locals 2
    iload_0
    ifeq Else
    iconst_0
    istore_1
    goto End
Else:
    fconst_0
    fstore_1
End:
    nop
    iload_1 ; error: LOAD
    return
.end method

.method static setOnOnePath(I)V
    .limit stack 1
    .limit locals 2
    iload_0
    ifeq End
    iconst_0
    istore_1
End:
    iload_1 ; error: LOAD
    return
.end method

.method static tooGeneral(ILD;LE;)LD;
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn ; error: RETURN
.end method

.method static widenedByLoop(LD;LE;)V
    .limit stack 1
    .limit locals 2
Again:
    aload_0
    invokevirtual D/g()V ; error: INVOKEVIRTUAL
    aload_1
    astore_0
    goto Again
.end method

.method static primitiveArrays(I[B[Z)V
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    arraylength ; error: OPERATION
    return
.end method

.method static twoNews(I)V
    .limit stack 1
    .limit locals 1
    iload_0
    ifeq Else
    new C
    goto End
Else:
    new C
End:
    pop ; error: JOIN
    return
.end method

.method static runsOff()V
    .limit stack 0
    .limit locals 0
    nop ; error: END-OF-CODE
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
