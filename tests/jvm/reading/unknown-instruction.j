; expect: syntax-error
.class Test
.method static f()V
    iadd2 ; error:
.end method
