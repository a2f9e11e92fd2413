; D and E extend C, so where the two paths meet the stack holds D ⊔ E = C.
; expect: ok
.class Join

.method static choose(LD;LE;)LC;
    .limit stack 1
    .limit locals 2
    iconst_1
    ifle Else
    aload_0
    goto End
Else:
    aload_1
End:
    areturn
.end method

.class C

.class D
.super C

.class E
.super C
