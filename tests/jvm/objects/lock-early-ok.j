; From version 50 an object may be locked and compared before it is initialised.
; expect: ok
.bytecode 50.0
.class Test

.method static locked()V
    .limit stack 1
    .limit locals 0
    new java/lang/Object
    monitorenter
    return
.end method
