; A handler gets the registers as they were before each instruction that it covers.
; expect: ok
.class Test

.method static before(I)I
    .limit stack 1
    .limit locals 1
    .catch all from Start to End using Handler
Start:
    fconst_0
    fstore_0
End:
    iconst_0
    ireturn
Handler:
    pop
    iload_0
    ireturn
.end method

.method static caught()Ljava/lang/Exception;
    .limit stack 1
    .limit locals 0
    .catch java/lang/RuntimeException from Start to Handler using Handler
    .catch java/io/IOException from Start to Handler using Handler
Start:
    aconst_null
    areturn
Handler:
    areturn
.end method

.method <init>()V
    .limit stack 1
    .limit locals 1
    .catch all from Start to End using Handler
Start:
    aload_0
    invokespecial java/lang/Object/<init>()V
End:
    return
Handler:
    athrow
.end method
