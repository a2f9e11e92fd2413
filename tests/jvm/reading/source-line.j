; A recorded source line is shown.
.source Test.java
.class Test

.method static f()I
    .limit stack 1
    .limit locals 0
    .line 7
    fconst_0
    .line 8
    ireturn ; error: RETURN
.end method
