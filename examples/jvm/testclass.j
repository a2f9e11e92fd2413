; Class c = s.getClass(); return c;
; See its states with `rulecheck frames examples/jvm/testclass.j`.
; expect: ok
.class public testclass

.method public testfunction(Ljava/lang/String;)Ljava/lang/Class;
    .limit stack 1
    .limit locals 3
    aload_1
    invokevirtual java/lang/Object/getClass()Ljava/lang/Class;
    astore_2
    aload_2
    areturn
.end method
