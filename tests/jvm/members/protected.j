; Protected members of another package, on objects that may not be of this class.
.class Test
.super p/Open

.method static reads(Lp/Base;)V
    .limit stack 1
    .limit locals 1
    aload_0
    getfield p/Base/f I ; error: GETFIELD
    return
.end method

.method static writesInherited(Lp/Open;)V
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    putfield p/Open/f I ; error: PUTFIELD
    return
.end method

.method static calls(Lp/Base;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual p/Base/g()V ; error: INVOKEVIRTUAL
    return
.end method

.method static clones(Ljava/lang/Object;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object; ; error: INVOKEVIRTUAL
    return
.end method

.method static constructs()V
    .limit stack 1
    .limit locals 0
    new p/Base
    invokespecial p/Base/<init>()V ; error: INIT
    return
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
