; expect: syntax-error
.method static f()V ; error:
.end method
