; A constructor call initialises every copy of its object.
; expect: ok
.class Test
.super C
.field own I
.field self LC;

.method static copies()LC;
    .limit stack 3
    .limit locals 1
    new D
    dup
    dup
    astore_0
    invokespecial D/<init>()V
    getfield C/f I
    aload_0
    areturn
.end method

.method static nested()V
    .limit stack 4
    .limit locals 0
    new D
    dup
    new E
    dup
    invokespecial E/<init>()V
    invokespecial D/<init>(LC;)V
    return
.end method

.method static inLoop(I)V
    .limit stack 1
    .limit locals 1
Again:
    new C
    invokespecial C/<init>()V
    iload_0
    ifne Again
    return
.end method

.method static testedForNull()V
    .limit stack 1
    .limit locals 0
    new C
    ifnull Done
Done:
    return
.end method

.method <init>()V
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    putfield Test/own I
    aload_0
    invokespecial C/<init>()V
    aload_0
    getfield C/f I
    return
.end method

.method <init>(I)V
    .limit stack 1
    .limit locals 2
    aload_0
    invokespecial Test/<init>()V
    return
.end method

.method <init>(F)V
    .limit stack 1
    .limit locals 2
    aconst_null
    athrow
.end method

.method <init>(B)V
    .limit stack 2
    .limit locals 2
    aload_0
    aload_0
    putfield Test/self LC;
    aload_0
    invokespecial C/<init>()V
    return
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
