package first;
  import second::x; // error: ELABORATION
endpackage
package second;
  import first::x;
endpackage
module imports;
  import first::x;
  import first::y; // error: ELABORATION
  wire a = x, b = y, c = first::z; // error: NAME
endmodule
