; Handlers.
.class Test

.method static notThrowable()V
    .limit stack 1
    .limit locals 0
    .catch java/lang/String from Start to Handler using Handler ; error: CATCH
Start:
    return
Handler:
    return
.end method

.method static notThrowableAndDead()V
    .limit stack 1
    .limit locals 0
    .catch java/lang/String from Start to Handler using Handler ; error: CATCH
    return
Start:
    return
Handler:
    return
.end method

.method static seesEveryInstruction(I)I
    .limit stack 1
    .limit locals 1
    .catch all from Start to End using Handler
Start:
    fconst_0
    fstore_0
    nop
End:
    iconst_0
    ireturn
Handler:
    pop
    iload_0 ; error: LOAD
    ireturn
.end method

.method static retriesConstructor()V
    .limit stack 1
    .limit locals 1
    .catch all from Start to End using Handler
    new java/lang/Object
    astore_0
    aload_0
Start:
    invokespecial java/lang/Object/<init>()V
End:
    return
Handler:
    pop
    aload_0 ; error: LOAD
    invokespecial java/lang/Object/<init>()V
    return
.end method
