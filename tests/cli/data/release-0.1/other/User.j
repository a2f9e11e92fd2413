; flags: --rules jvm
.class User
.method static f(LLib;)Ljava/lang/Exception;
  aload_0
  areturn ; error: RETURN
.end method
