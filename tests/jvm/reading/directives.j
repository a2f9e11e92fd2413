; Directives that have no bearing on verification are passed over.
; expect: ok
.bytecode 50.0
.source Test.java
.class public final Test
.super java/lang/Object
.signature "<T:Ljava/lang/Object;>Ljava/lang/Object;"
.annotation visible LMarked;
    value I = 1
.end annotation
.field public static final greeting Ljava/lang/String; = "a: b ; c"
.field private static I

.method public <init>()V
    .throws java/lang/Exception
    .var 0 is this LTest; from Start to End
Start: aload_0
    invokenonvirtual java/lang/Object/<init>()V
    .stack
        offset End
        locals Object Test
    .end stack
End:
    return
.end method

.method public static main([Ljava/lang/String;)V
    .limit stack 2
    getstatic java/lang/System/out Ljava/io/PrintStream;
    ldc "Hello, \"wörld\" 🌍"
    invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
    return
.end method
