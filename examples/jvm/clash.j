; One path brings an Int and the other a String. Their join is ⊤, so the method is rejected.
.class Clash

.method static choose(ILjava/lang/String;)Ljava/lang/Object;
    .limit stack 1
    .limit locals 2
    iload_0
    ifle Else
    iload_0
    goto End
Else:
    aload_1
End:
    areturn ; error: JOIN
.end method
