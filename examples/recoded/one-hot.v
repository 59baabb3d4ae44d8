// The arbiter with a flip-flop for each state, as synthesis recodes it. With BUG, the pause does not wait.
module arbiter (input clk, input rst, input request, output grant, output timeout);
  reg [3:0] state;
  reg [3:0] held;
  wire full = &held;
`ifdef BUG
  wire waits = 1'b0;
`else
  wire waits = request;
`endif

  always @(posedge clk) begin
    held <= state[1] & ~rst ? held + 4'd1 : 4'd0;
    state[0] <= rst | ~request & (state[0] | state[1]) | ~waits & state[3];
    state[1] <= ~rst & request & (state[0] | state[1] & ~full);
    state[2] <= ~rst & request & state[1] & full;
    state[3] <= ~rst & (state[2] | waits & state[3]);
  end

  assign grant = state[1];
  assign timeout = state[2] | state[3];
endmodule
