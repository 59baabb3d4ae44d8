module pointer #(parameter int BITS = 4) (input logic clk, rst_n, step, output logic [BITS-1:0] value);
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) value <= '0;
    else if (step) value <= value + 1'b1;
endmodule
