; expect: syntax-error
.class Test
.method static f()V
    return ; error:
