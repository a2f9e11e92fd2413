; Field instructions.
.class Test

.method static getsFromNothing()V
    .limit stack 1
    .limit locals 0
    getfield C/f I ; error: GETFIELD
    return
.end method

.method static getsFromOther(LE;)V
    .limit stack 1
    .limit locals 1
    aload_0
    getfield D/g I ; error: GETFIELD
    return
.end method

.method static getOverflows(LC;)V
    .limit stack 1
    .limit locals 1
    aload_0
    getfield C/wide J ; error: GETFIELD
    return
.end method

.method static putsInNothing()V
    .limit stack 1
    .limit locals 0
    iconst_0
    putfield C/f I ; error: PUTFIELD
    return
.end method

.method static putsFloat(LC;)V
    .limit stack 2
    .limit locals 1
    aload_0
    fconst_0
    putfield C/f I ; error: PUTFIELD
    return
.end method

.method static putsInOther(LE;)V
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    putfield D/g I ; error: PUTFIELD
    return
.end method

.method static staticOverflows()V
    .limit stack 0
    .limit locals 0
    getstatic C/s I ; error: GETSTATIC
    return
.end method

.method static putsNothing()V
    .limit stack 0
    .limit locals 0
    putstatic C/s I ; error: PUTSTATIC
    return
.end method

.method static putsNull()V
    .limit stack 1
    .limit locals 0
    aconst_null
    putstatic C/s I ; error: PUTSTATIC
    return
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
