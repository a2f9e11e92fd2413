; expect: syntax-error
.class Test
.method static f()V
    goto Nowhere ; error:
.end method
