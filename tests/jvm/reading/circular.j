; Classes that extend each other.
; expect: unchecked
.class Test

.method static needsThem(LA;)Ljava/lang/Number;
    .limit stack 1
    .limit locals 1
    aload_0
    areturn
.end method

.class A
.super B

.class B
.super A
