; Within a package, protected is no restriction.
; expect: ok
.class p/Test
.super p/Base

.method static other(Lp/Base;)I
    .limit stack 1
    .limit locals 1
    aload_0
    getfield p/Base/f I
    ireturn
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
