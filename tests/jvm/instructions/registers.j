; Loads and stores of the wrong kind.
.class Test

.method static unset()V
    .limit stack 1
    .limit locals 1
    iload_0 ; error: LOAD
    return
.end method

.method static wrongKind(F)V
    .limit stack 1
    .limit locals 1
    iload_0 ; error: LOAD
    return
.end method

.method static overflows(I)V
    .limit stack 0
    .limit locals 1
    iload_0 ; error: LOAD
    return
.end method

.method static unsetPair()V
    .limit stack 2
    .limit locals 2
    lload_0 ; error: LOAD
    return
.end method

.method static wrongPair(D)V
    .limit stack 2
    .limit locals 2
    lload_0 ; error: LOAD
    return
.end method

.method static secondHalfLost(J)V
    .limit stack 2
    .limit locals 2
    iconst_0
    istore_1
    lload_0 ; error: LOAD
    return
.end method

.method static halvesOfTwo(JJ)V
    .limit stack 2
    .limit locals 4
    lconst_0
    lstore_1
    lload_0 ; error: LOAD
    return
.end method

.method static pairOverflows(J)V
    .limit stack 1
    .limit locals 2
    lload_0 ; error: LOAD
    return
.end method

.method static storesNothing()V
    .limit stack 1
    .limit locals 1
    istore_0 ; error: STORE
    return
.end method

.method static storesWrongKind()V
    .limit stack 1
    .limit locals 1
    iconst_0
    astore_0 ; error: STORE
    return
.end method

.method static storesNoPair()V
    .limit stack 2
    .limit locals 2
    lstore_0 ; error: STORE
    return
.end method

.method static storesWrongPair()V
    .limit stack 2
    .limit locals 2
    dconst_0
    lstore_0 ; error: STORE
    return
.end method

.method static incrementsUnset()V
    .limit stack 0
    .limit locals 1
    iinc 0 1 ; error: IINC
    return
.end method

.method static incrementsFloat(F)V
    .limit stack 0
    .limit locals 1
    iinc 0 1 ; error: IINC
    return
.end method
