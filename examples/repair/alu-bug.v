// Adds or subtracts, and tells whether the result is zero.
module alu(input [7:0] left, right, input subtract, output [7:0] result, output empty);
  wire [7:0] operand = right ^ {8{subtract}};
  wire borrow = 1'b0;
  assign result = left + operand + borrow;
  assign empty = ~|result;
endmodule
