.class Beside
.super java/lang/Number
