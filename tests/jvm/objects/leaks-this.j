; From version 51 a constructor cannot store `this` before it is initialised.
.bytecode 51.0
.class Test
.field self LTest;

.method <init>()V
    .limit stack 2
    .limit locals 1
    aload_0
    aload_0
    putfield Test/self LTest; ; error: PUTFIELD
    aconst_null
    athrow
.end method
