.class Lib
