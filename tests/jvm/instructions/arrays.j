; Arrays and casts.
.class Test

.method static floatLength()V
    .limit stack 1
    .limit locals 0
    fconst_0
    newarray int ; error: NEWARRAY
    return
.end method

.method static oneLengthOfTwo()V
    .limit stack 2
    .limit locals 0
    iconst_0
    multianewarray [[I 2 ; error: NEWARRAY
    return
.end method

.method static noArray()V
    .limit stack 2
    .limit locals 0
    iconst_0
    aaload ; error: AALOAD
    return
.end method

.method static floatIndex([Ljava/lang/String;)V
    .limit stack 2
    .limit locals 1
    aload_0
    fconst_0
    aaload ; error: AALOAD
    return
.end method

.method static ofInts([I)V
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    aaload ; error: AALOAD
    return
.end method

.method static charsAreNotShorts([C)V
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    saload ; error: OPERATION
    return
.end method

.method static intsAreNotBytes([I)V
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    baload ; error: OPERATION
    return
.end method

.method static lengthOfObject(Ljava/lang/Object;)V
    .limit stack 1
    .limit locals 1
    aload_0
    arraylength ; error: OPERATION
    return
.end method

.method static castsNothing()V
    .limit stack 1
    .limit locals 0
    checkcast java/lang/String ; error: CHECKCAST
    return
.end method

.method static castsInt()V
    .limit stack 1
    .limit locals 0
    iconst_0
    checkcast java/lang/String ; error: CHECKCAST
    return
.end method
