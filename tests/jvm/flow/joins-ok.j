; Classes join to their nearest common superclass, and a register that clashes is harmless until read.
; expect: ok
.class Test

.method static classes(ILD;LE;)LC;
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn
.end method

.method static arrays(I[LD;[LE;)[LC;
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn
.end method

.method static mixedArrays(I[[I[LE;)[Ljava/lang/Object;
    .limit stack 1
    .limit locals 3
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn
.end method

.method static withNull(ILD;)LD;
    .limit stack 1
    .limit locals 2
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aconst_null
End:
    areturn
.end method

.method static withObject(ILD;Ljava/lang/Object;)Ljava/lang/Object;
    .limit stack 2
    .limit locals 3
    aload_1
    iload_0
    ifeq Else
    aload_1
    goto End
Else:
    aload_2
End:
    areturn
.end method

.method static unread(I)V
    .limit stack 1
    .limit locals 2
    iload_0
    ifeq End
    fconst_0
    fstore_0
End:
    return
.end method

.method static switches(ILD;LE;)LC;
    .limit stack 1
    .limit locals 3
    iload_0
    tableswitch 0
        First
        Second
        default : Other
First:
    aload_1
    goto End
Second:
    aload_2
    goto End
Other:
    iload_0
    lookupswitch
        -1 : First
        7 : Second
        default : None
None:
    aconst_null
End:
    areturn
.end method

.method static deadCodeIsNotTyped()V
    .limit stack 0
    .limit locals 0
    return
    iadd
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
