; Returns, and the order on types.
.class Test

.method static wrongOpcode()J
    .limit stack 1
    .limit locals 0
    iconst_0
    ireturn ; error: RETURN
.end method

.method static nothingToReturn()I
    .limit stack 1
    .limit locals 0
    ireturn ; error: RETURN
.end method

.method static missingValue()I
    .limit stack 0
    .limit locals 0
    return ; error: RETURN
.end method

.method static superclass(LC;)LD;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static interfaceAsClass(Ljava/lang/CharSequence;)Ljava/lang/String;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static intsAsObjects([I)[Ljava/lang/Object;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static booleansAsBytes([Z)[B
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.method static objectsAsInterface([LC;)Ljava/lang/Runnable;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn ; error: RETURN
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
