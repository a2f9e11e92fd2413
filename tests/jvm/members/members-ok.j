; Fields and calls. Whether a member exists is left to run time, as are interfaces.
; expect: ok
.bytecode 52.0
.class Test
.super C
.implements java/lang/Runnable

.method static fields(LD;)V
    .limit stack 3
    .limit locals 1
    aload_0
    aload_0
    getfield C/f I
    putfield C/f I
    getstatic Absent/x J
    putstatic Absent/y J
    return
.end method

.method static calls(LD;J)I
    .limit stack 4
    .limit locals 3
    aload_0
    aload_0
    lload_1
    invokevirtual C/g(LC;J)LE;
    invokestatic C/h(LC;)Z
    ireturn
.end method

.method static anyClassIsAnyInterface(LC;)V
    .limit stack 3
    .limit locals 1
    aload_0
    lconst_0
    invokeinterface java/lang/Runnable/run(J)V 3
    return
.end method

.method specials()V
    .limit stack 1
    .limit locals 1
    aload_0
    invokespecial Test/own()V
    aload_0
    invokespecial java/lang/Object/toString()Ljava/lang/String;
    pop
    aload_0
    invokespecial interface java/lang/Runnable/run()V
    return
.end method

.method static staticOfInterface()V
    .limit stack 0
    .limit locals 0
    invokestatic interface java/lang/Runnable/helper()V
    return
.end method

.method static dynamic(LD;)Ljava/lang/Runnable;
    .limit stack 1
    .limit locals 1
    aload_0
    invokedynamic run(LC;)Ljava/lang/Runnable;
    areturn
.end method

.method static handles()V
    .limit stack 2
    .limit locals 0
    ldc methodhandle C/h()V
    ldc methodtype ()V
    invokevirtual java/lang/invoke/MethodHandle/asType(Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/MethodHandle;
    return
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
