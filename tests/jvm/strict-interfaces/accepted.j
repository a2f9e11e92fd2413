; A class passes for the interfaces that it implements, and a join keeps those that both sides do.
; expect: ok
; flags: --rules jvm-strict-interfaces
.class Test

.method static inherited(LLeft;)LWide;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method

.method static elements([LLeft;)[LWide;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method

.method static joined(ILLeft;LRight;)LBase;
    .limit stack 2
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    dup
    invokeinterface Narrow/f()V 1
    areturn
.end method

.method static joinedArrays(I[LLeft;[LRight;)LWide;
    .limit stack 2
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    iconst_0
    aaload
    areturn
.end method

.method static arrayOrString(I[ILjava/lang/String;)Ljava/io/Serializable;
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn
.end method

.interface Wide

.interface Narrow
.implements Wide

.class Base

.class Left
.super Base
.implements Narrow
.implements java/lang/Runnable

.class Right
.super Base
.implements Narrow
