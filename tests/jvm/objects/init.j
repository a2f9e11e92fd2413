; Objects used before their constructor has run, and the wrong constructors.
.class Test
.super D
.field own I

.method static overflows()V
    .limit stack 0
    .limit locals 0
    new C ; error: NEW
    return
.end method

.method static usedEarly()LC;
    .limit stack 1
    .limit locals 0
    new C
    areturn ; error: RETURN
.end method

.method static lockedEarly()V
    .limit stack 1
    .limit locals 0
    new C
    monitorenter ; error: OPERATION
    return
.end method

.method static nothingToInitialise()V
    .limit stack 0
    .limit locals 0
    invokespecial C/<init>()V ; error: INIT
    return
.end method

.method static twice()V
    .limit stack 2
    .limit locals 0
    new C
    dup
    invokespecial C/<init>()V
    invokespecial C/<init>()V ; error: INIT
    return
.end method

.method static ofOtherClass()V
    .limit stack 1
    .limit locals 0
    new D
    invokespecial C/<init>()V ; error: INIT
    return
.end method

.method static wrongArgument()V
    .limit stack 2
    .limit locals 0
    new C
    fconst_0
    invokespecial C/<init>(I)V ; error: INIT
    return
.end method

.method <init>()V
    .limit stack 1
    .limit locals 1
    aload_0
    invokespecial C/<init>()V ; error: INIT
    return
.end method

.method <init>(I)V
    .limit stack 1
    .limit locals 2
    iload_1
    ifeq Done
    aload_0
    invokespecial D/<init>()V
Done:
    return ; error: RETURN
.end method

.method <init>(F)V
    .limit stack 1
    .limit locals 2
    aconst_null
    astore_0
    return ; error: RETURN
.end method

.method <init>(B)V
    .limit stack 2
    .limit locals 2
    aload_0
    iconst_0
    putfield Test/f I ; error: PUTFIELD
    aconst_null
    athrow
.end method

.method <init>(C)V
    .limit stack 1
    .limit locals 2
    aload_0
    getfield Test/own I ; error: GETFIELD
    aconst_null
    athrow
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
