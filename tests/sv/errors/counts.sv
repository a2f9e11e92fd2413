module counts #(parameter N = 1);
  logic [3:0] a;
  initial begin
    a = {N-2{a}}; // error: REPLICATION
    a = {a{1'b1}}; // error: ELABORATION
    a = {1'bx{a}}; // error: ELABORATION
    a = {N-1{a}}; // error: EMPTY-REPLICATION
    a = {{N-1{a}}}; // error: CONCATENATION
    a = (N-1)'(a); // error: CAST
    a = 0'd0; // error: LITERAL
    a = a[a:0]; // error: ELABORATION
    a = a[1/(N-1):0]; // error: ELABORATION
  end
  localparam int A = B, B = A; // error: ELABORATION
  logic [A:0] circular;
endmodule
