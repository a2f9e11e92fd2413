module names;
  typedef struct packed {logic [3:0] tag;} entry_t;
  entry_t entry;
  logic [7:0] r;
  logic single;
  initial begin
    r = missing; // error: NAME
    r = one + // error: NAME
        two; // error: NAME
    absent = r; // error: NAME
    r = r[nowhere]; // error: NAME
    r = no_function(r); // error: NAME
    r = entry.flag; // error: MEMBER
    r = r.tag; // error: MEMBER
    r = single[0]; // error: ELEMENT
    r = single[1:0]; // error: PART
    r = r[2 +: 0]; // error: PART
    r = entry_t; // error: ELABORATION
    r = single(1); // error: ELABORATION
  end
  unknown_t value; // error: ELABORATION
  logic [WIDTH-1:0] ranged; // error: ELABORATION
endmodule
