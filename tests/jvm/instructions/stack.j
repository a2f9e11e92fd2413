; Wrong operands, too few of them, and too many for max_stack.
.class Test

.method static wrongOperand()I
    .limit stack 2
    .limit locals 0
    iconst_1
    fconst_1
    iadd ; error: OPERATION
    ireturn
.end method

.method static tooFew()I
    .limit stack 2
    .limit locals 0
    iconst_1
    iadd ; error: OPERATION
    ireturn
.end method

.method static longIsTwoWords()V
    .limit stack 1
    .limit locals 0
    lconst_0 ; error: OPERATION
    return
.end method

.method static throwsString()V
    .limit stack 1
    .limit locals 0
    ldc "no"
    athrow ; error: OPERATION
.end method

.method static popsHalf()V
    .limit stack 2
    .limit locals 0
    lconst_0
    pop ; error: SHUFFLE
    return
.end method

.method static swapsLong()V
    .limit stack 3
    .limit locals 0
    lconst_0
    iconst_0
    swap ; error: SHUFFLE
    return
.end method

.method static dupOverflows()V
    .limit stack 1
    .limit locals 0
    iconst_0
    dup ; error: SHUFFLE
    return
.end method

.method static ldcOverflows()V
    .limit stack 1
    .limit locals 0
    ldc2_w 1.0 ; error: LDC
    return
.end method

.method static onlyTheFirstError(I)V
    .limit stack 1
    .limit locals 1
    iload_0
    ifeq Other
    fload_0 ; error: LOAD
    return
Other:
    aload_0
    return
.end method
