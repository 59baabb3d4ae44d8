// Simulation models of the cells and the memory, for a testbench.
primitive flip_flop(q, ck, rn, d);
  output q; reg q;
  input ck, rn, d;
  table
  // ck   rn   d   q  next
     ?    0    ? : ? : 0;
     (01) 1    0 : ? : 0;
     (01) 1    1 : ? : 1;
     n    1    ? : ? : -;
     ?    (?1) ? : ? : -;
     ?    1    * : ? : -;
  endtable
endprimitive

primitive low_latch(q, g, d);
  output q; reg q;
  input g, d;
  table
    0 0 : ? : 0;
    0 1 : ? : 1;
    1 ? : ? : -;
  endtable
endprimitive

module BUF(inout VDD, VSS, input A, output Y); buf (Y, A); endmodule
module INV(inout VDD, VSS, input A, output Y); not (Y, A); endmodule
module AND2(inout VDD, VSS, input A, B, output Y); and (Y, A, B); endmodule
module XOR2(inout VDD, VSS, input A, B, output Y); xor (Y, A, B); endmodule
module TBUF(inout VDD, VSS, input A, E, output Y); bufif1 (Y, A, E); endmodule
module SDFFR(inout VDD, VSS, input CK, RN, D, SE, SI, output Q); flip_flop (Q, CK, RN, SE ? SI : D); endmodule
module ICG(inout VDD, VSS, input CK, E, output GCK); wire m; low_latch (m, CK, E); and (GCK, CK, m); endmodule
module DIODE(inout VDD, VSS, input A); endmodule
module TAP(inout VDD, VSS); endmodule
module FILL(inout VDD, VSS); endmodule

module ram4x2(inout VDD, VSS, input CK, WEN, input [1:0] A, D, output [1:0] Q);
  reg [1:0] words [0:3];
  always @(posedge CK) if (!WEN) words[A] <= D;
  assign Q = words[A];
endmodule
