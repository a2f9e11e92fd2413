; The shipped rules accept all of these, and leave them to fail at run time.
; flags: --rules jvm-strict-interfaces
.class Test

.method static unrelated(LBase;)LWide;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static receiver(Ljava/lang/Object;)V
    .limit stack 1
    .limit locals 1
    aload_0
    invokeinterface Wide/f()V 1 ; error: INVOKEINTERFACE
    return
.end method

.method static downwards(LWide;)LNarrow;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static ints([I)LWide;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static oneSideOnly(ILLeft;LRight;)Ljava/lang/Runnable;
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn ; error: RETURN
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
