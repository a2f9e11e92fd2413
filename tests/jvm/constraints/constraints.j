; Static constraints hold even of code that never runs.
.class Test

.method static arguments(JI)V ; error: MAX-LOCALS
    .limit stack 0
    .limit locals 2
    return
.end method

.method static register()V
    .limit stack 1
    .limit locals 1
    return
    iload_1 ; error: MAX-LOCALS
    iload_2
.end method

.method static pair()V
    .limit stack 2
    .limit locals 1
    return
    lstore_0 ; error: MAX-LOCALS
.end method

.method static handler()V
    .limit stack 0
    .limit locals 0
    .catch all from Start to Handler using Handler ; error: MAX-STACK
Start:
    return
Handler:
    return
.end method

.method static unsorted(I)V
    .limit stack 1
    .limit locals 1
    iload_0
    lookupswitch ; error: SWITCH
        2 : End
        1 : End
        default : End
End:
    return
.end method

.method static wrongKind()V
    .limit stack 2
    .limit locals 0
    ldc2_w "text" ; error: CONSTANT-KIND
    return
.end method

.method static tooEarly()V
    .limit stack 0
    .limit locals 0
    invokestatic interface java/lang/Runnable/helper()V ; error: CONSTANT-KIND
    return
.end method

.method static callsConstructor()V
    .limit stack 1
    .limit locals 0
    aconst_null
    invokevirtual java/lang/Object/<init>()V ; error: SPECIAL-NAME
    return
.end method

.method static count()V
    .limit stack 1
    .limit locals 0
    aconst_null
    invokeinterface java/lang/Runnable/run()V 2 ; error: INTERFACE-COUNT
    return
.end method

.method static newArray()V
    .limit stack 1
    .limit locals 0
    new [I ; error: DIMENSIONS
    return
.end method

.method static tooManyLengths()V
    .limit stack 2
    .limit locals 0
    return
    multianewarray [I 2 ; error: DIMENSIONS
.end method

.method static noLengths()V
    .limit stack 2
    .limit locals 0
    return
    multianewarray [I 0 ; error: DIMENSIONS
.end method

.method static notAnArray()V
    .limit stack 2
    .limit locals 0
    return
    multianewarray java/lang/String 1 ; error: DIMENSIONS
.end method

.method static deadSpecial()V
    .limit stack 0
    .limit locals 0
    return
    invokespecial java/lang/String/length()I ; error: SPECIAL-CLASS
.end method

.method static tooDeep()V
    .limit stack 1
    .limit locals 0
    return
    anewarray [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[I ; error: DIMENSIONS
.end method
