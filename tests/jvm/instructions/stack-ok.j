; Constants, arithmetic, and every form of pop, dup and swap. The stores check the order that is left.
; expect: ok
.class Test

.method static arithmetic(IJ)D
    .limit stack 4
    .limit locals 3
    iload_0
    i2l
    lload_1
    ladd
    iload_0
    lshl
    l2f
    fconst_1
    fmul
    f2d
    dconst_1
    ddiv
    dreturn
.end method

.method static constants()V
    .limit stack 2
    .limit locals 0
    ldc 1
    ineg
    ldc 1.5
    fneg
    pop2
    ldc2_w 1
    lneg
    pop2
    ldc2_w 1.5
    dneg
    pop2
    ldc "text"
    invokevirtual java/lang/String/length()I
    ldc java/lang/String
    invokevirtual java/lang/Class/getName()Ljava/lang/String;
    return
.end method

.method static swap()V
    .limit stack 2
    .limit locals 1
    iconst_0
    fconst_0
    swap
    istore_0
    fstore_0
    return
.end method

.method static dup_x1()V
    .limit stack 3
    .limit locals 1
    iconst_0
    fconst_0
    dup_x1
    fstore_0
    istore_0
    fstore_0
    return
.end method

.method static dup_x2()V
    .limit stack 4
    .limit locals 2
    lconst_0
    fconst_0
    dup_x2
    fstore_0
    lstore_0
    fstore_0
    aconst_null
    iconst_0
    fconst_0
    dup_x2
    fstore_0
    istore_0
    astore_0
    fstore_0
    return
.end method

.method static dup2()V
    .limit stack 4
    .limit locals 2
    lconst_0
    dup2
    lstore_0
    lstore_0
    iconst_0
    fconst_0
    dup2
    fstore_0
    istore_0
    fstore_0
    istore_0
    return
.end method

.method static dup2_x1()V
    .limit stack 5
    .limit locals 2
    iconst_0
    lconst_0
    dup2_x1
    lstore_0
    istore_0
    lstore_0
    aconst_null
    iconst_0
    fconst_0
    dup2_x1
    fstore_0
    istore_0
    astore_0
    fstore_0
    istore_0
    return
.end method

.method static dup2_x2()V
    .limit stack 6
    .limit locals 2
    dconst_0
    lconst_0
    dup2_x2
    lstore_0
    dstore_0
    lstore_0
    iconst_0
    fconst_0
    lconst_0
    dup2_x2
    lstore_0
    fstore_0
    istore_0
    lstore_0
    lconst_0
    iconst_0
    fconst_0
    dup2_x2
    fstore_0
    istore_0
    lstore_0
    fstore_0
    istore_0
    aconst_null
    aconst_null
    iconst_0
    fconst_0
    dup2_x2
    fstore_0
    istore_0
    astore_0
    astore_0
    fstore_0
    istore_0
    return
.end method
