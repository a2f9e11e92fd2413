; Arrays are covariant, Null is any array, and aastore is checked at run time.
; expect: ok
.class Test

.method static make()[[[I
    .limit stack 2
    .limit locals 0
    iconst_1
    newarray int
    arraylength
    anewarray java/lang/String
    arraylength
    iconst_2
    multianewarray [[[I 2
    areturn
.end method

.method static element([[LD;)[LC;
    .limit stack 2
    .limit locals 1
    aload_0
    iconst_0
    aaload
    areturn
.end method

.method static elementOfNull()LD;
    .limit stack 2
    .limit locals 0
    aconst_null
    iconst_0
    aaload
    areturn
.end method

.method static bytesAndBooleans([B[Z)V
    .limit stack 4
    .limit locals 2
    aload_0
    iconst_0
    aload_1
    iconst_0
    baload
    bastore
    aconst_null
    iconst_0
    baload
    return
.end method

.method static storesAnything([LD;LE;)V
    .limit stack 3
    .limit locals 2
    aload_0
    iconst_0
    aload_1
    aastore
    return
.end method

.method static cloneable([LD;)Ljava/lang/Cloneable;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method

.method static intsAsAnyInterface([I)Ljava/lang/Runnable;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method

.method static cast(LC;)LD;
    .limit stack 1
    .limit locals 1
    aload_0
    checkcast D
    areturn
.end method

.class C
.field public f I

.class D
.super C

.class E
.super C
