; Each kind of call with too few operands, the wrong ones, and no room for its result.
.bytecode 52.0
.class Test
.super C

.method static staticTooFew()V
    .limit stack 1
    .limit locals 0
    iconst_0
    invokestatic C/g(II)V ; error: INVOKESTATIC
    return
.end method

.method static staticWrong()V
    .limit stack 2
    .limit locals 0
    iconst_0
    iconst_0
    invokestatic C/g(FI)V ; error: INVOKESTATIC
    return
.end method

.method static staticOverflows()V
    .limit stack 0
    .limit locals 0
    invokestatic C/g()I ; error: INVOKESTATIC
    return
.end method

.method static dynamicTooFew()V
    .limit stack 0
    .limit locals 0
    invokedynamic g(I)V ; error: INVOKEDYNAMIC
    return
.end method

.method static dynamicWrong(LC;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokedynamic g(LD;)V ; error: INVOKEDYNAMIC
    return
.end method

.method static dynamicOverflows()V
    .limit stack 0
    .limit locals 0
    invokedynamic g()I ; error: INVOKEDYNAMIC
    return
.end method

.method static virtualTooFew()V
    .limit stack 1
    .limit locals 0
    iconst_0
    invokevirtual C/g(I)V ; error: INVOKEVIRTUAL
    return
.end method

.method static virtualReceiver(LE;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual D/g()V ; error: INVOKEVIRTUAL
    return
.end method

.method static virtualWrong(LC;)V
    .limit stack 2
    .limit locals 1
    aload_0
    aload_0
    invokevirtual C/g(I)V ; error: INVOKEVIRTUAL
    return
.end method

.method static virtualOverflows(LC;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual C/g()J ; error: INVOKEVIRTUAL
    return
.end method

.method static interfaceTooFew()V
    .limit stack 0
    .limit locals 0
    invokeinterface java/lang/Runnable/run()V 1 ; error: INVOKEINTERFACE
    return
.end method

.method static interfaceReceiver([I)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokeinterface java/lang/Runnable/run()V 1 ; error: INVOKEINTERFACE
    return
.end method

.method static interfaceWrong(LC;)V
    .limit stack 2
    .limit locals 1
    aload_0
    aload_0
    invokeinterface java/lang/Runnable/run(I)V 2 ; error: INVOKEINTERFACE
    return
.end method

.method static interfaceOverflows(LC;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokeinterface java/lang/Runnable/run()J 1 ; error: INVOKEINTERFACE
    return
.end method

.method specialUnrelated()V
    .limit stack 1
    .limit locals 1
    aload_0
    invokespecial D/g()V ; error: SPECIAL-CLASS
    return
.end method

.method static specialTooFew()V
    .limit stack 0
    .limit locals 0
    invokespecial C/g()V ; error: INVOKESPECIAL
    return
.end method

.method static specialReceiver(LC;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokespecial C/g()V ; error: INVOKESPECIAL
    return
.end method

.method specialWrong()V
    .limit stack 2
    .limit locals 1
    aload_0
    aload_0
    invokespecial C/g(I)V ; error: INVOKESPECIAL
    return
.end method

.method specialOverflows()V
    .limit stack 1
    .limit locals 1
    aload_0
    invokespecial C/g()J ; error: INVOKESPECIAL
    return
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
