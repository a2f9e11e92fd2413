; Protected members may be used on one's own class, and where they have been made public.
; expect: ok
.class Test
.super p/Open

.method static own(LTest;)I
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual p/Base/g()V
    aload_0
    getfield p/Base/f I
    ireturn
.end method

.method static subclass(LSub;)I
    .limit stack 1
    .limit locals 1
    aload_0
    getfield p/Base/f I
    ireturn
.end method

.method static madePublic(Lp/Open;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual p/Open/g()V
    return
.end method

.method static array([I)Ljava/lang/Object;
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    areturn
.end method

.class public p/Base
.field protected f I
.method protected <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method protected native g()V
.end method

.class public p/Open
.super p/Base
.method public native g()V
.end method

.class Sub
.super Test
