; expect: syntax-error
.class Test
.method static f()V
Here:
Here: ; error:
    return
.end method
