; expect: syntax-error
.class Test
.method static f()V
    bipush 200 ; error:
.end method
