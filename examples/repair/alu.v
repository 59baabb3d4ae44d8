// Adds or subtracts, and tells whether the result is zero.
module alu(input [7:0] left, right, input subtract, output [7:0] result, output empty);
  assign result = subtract ? left - right : left + right;
  assign empty = result == 0;
endmodule
