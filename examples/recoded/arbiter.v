// Grants a bus on request, and takes it back from a master that holds it for sixteen cycles.
module arbiter (input clk, input rst, input request, output grant, output timeout);
  localparam IDLE = 2'd0, GRANTED = 2'd1, REVOKED = 2'd2, PAUSE = 2'd3;
  reg [1:0] state;
  reg [3:0] held;

  always @(posedge clk) begin
    held <= state == GRANTED && !rst ? held + 4'd1 : 4'd0;
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (request) state <= GRANTED;
      GRANTED: if (!request) state <= IDLE; else if (&held) state <= REVOKED;
      REVOKED: state <= PAUSE;
      PAUSE: if (!request) state <= IDLE;
    endcase
  end

  assign grant = state == GRANTED;
  assign timeout = state[1];
endmodule
