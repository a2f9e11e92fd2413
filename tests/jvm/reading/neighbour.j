; A class that the file does not define is looked for beside it.
; expect: ok
.class Test

.method static f(LBeside;)Ljava/lang/Number;
    aload_0
    areturn
.end method
