// Writes each valid sample into the next word of a memory, and shows the word that it replaces.
`include "sizes.vh"
module recorder(input clk, rst_n, valid, input [1:0] sample, output [1:0] oldest, output wraps);
  wire [`ADDRESS_BITS-1:0] address;
  pointer #(.BITS(`ADDRESS_BITS)) next_word(.clk(clk), .rst_n(rst_n), .step(valid), .value(address));
  ram4x2 store(.CK(clk), .WEN(~valid), .A(address), .D(sample), .Q(oldest));
  assign wraps = valid & (&address);
endmodule
