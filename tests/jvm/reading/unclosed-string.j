; expect: syntax-error
.class Test
.method static f()V
    ldc "text ; error:
.end method
