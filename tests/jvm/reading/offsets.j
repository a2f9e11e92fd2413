; A method that cannot be decoded is reported, and the others are still checked.
; expect: syntax-error
.class Test

.method static middle()V
    .limit stack 1
    .limit locals 0
    sipush 1
    goto 1 ; error:
.end method

.method static outside()V
    .limit stack 1
    .limit locals 0
    goto End ; error:
End:
.end method

.method static emptyRange()V
    .limit stack 1
    .limit locals 0
    .catch all from Start to Start using Start ; error:
Start:
    return
.end method

.method static descriptor()V
    .limit stack 1
    .limit locals 0
    getstatic C/f Q ; error:
    return
.end method

.method static dottedName()V
    .limit stack 1
    .limit locals 0
    new java.lang.Object ; error:
    return
.end method

.method static constructorResult()V
    .limit stack 1
    .limit locals 0
    new C
    invokespecial C/<init>()I ; error:
    return
.end method

.method abstract hasCode()V ; error: 
    .limit stack 1
    .limit locals 1
    return
.end method

.method <init>()I ; error: 
    .limit stack 1
    .limit locals 1
    iconst_0
    ireturn
.end method

.method static <init>(I)V ; error: 
    .limit stack 1
    .limit locals 1
    aconst_null
    athrow
.end method

.method static <other>()V ; error: 
    .limit stack 0
    .limit locals 0
    return
.end method

.method static twice()V
    .limit stack 0
    .limit locals 0
    return
.end method

.method static twice()V ; error: 
    .limit stack 0
    .limit locals 0
    return
.end method

.method static stillChecked()V
    .limit stack 1
    .limit locals 0
    pop ; error: SHUFFLE
    return
.end method
