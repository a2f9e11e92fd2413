; A class that a comparison needs is never guessed at.
; expect: unchecked
.class Test

.method static needsIt(LAbsent;)Ljava/lang/Number;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method

.method static sameName(LAbsent;)LAbsent;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method
