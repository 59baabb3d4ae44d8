module recorder (VDD, VSS, clk, rst_n, valid, scan_enable, scan_in, sample, oldest, wraps);
 inout VDD;
 inout VSS;
 input clk;
 input rst_n;
 input valid;
 input scan_enable;
 input scan_in;
 input [1:0] sample;
 output [1:0] oldest;
 output wraps;

 wire _0_, _1_, _2_, _3_, net1, clknet_0_clk;
 wire \next_word.value[0] , \next_word.value[1] ;

 BUF clkbuf_0 (.VDD(VDD), .VSS(VSS), .A(clk), .Y(clknet_0_clk));
 BUF input1 (.VDD(VDD), .VSS(VSS), .A(valid), .Y(net1));
 INV _4_ (.VDD(VDD), .VSS(VSS), .A(net1), .Y(_0_));
 XOR2 _5_ (.VDD(VDD), .VSS(VSS), .A(net1), .B(\next_word.value[0] ), .Y(_1_));
 AND2 _6_ (.VDD(VDD), .VSS(VSS), .A(net1), .B(\next_word.value[0] ), .Y(_2_));
 XOR2 _7_ (.VDD(VDD), .VSS(VSS), .A(_2_), .B(\next_word.value[1] ), .Y(_3_));
 AND2 _8_ (.VDD(VDD), .VSS(VSS), .A(_2_), .B(\next_word.value[1] ), .Y(wraps));
 SDFFR _9_ (.VDD(VDD), .VSS(VSS), .CK(clknet_0_clk), .RN(rst_n), .D(_1_),
    .SE(scan_enable), .SI(scan_in), .Q(\next_word.value[0] ));
 SDFFR _10_ (.VDD(VDD), .VSS(VSS), .CK(clknet_0_clk), .RN(rst_n), .D(_3_),
    .SE(scan_enable), .SI(\next_word.value[0] ), .Q(\next_word.value[1] ));
 ram4x2 store (.VDD(VDD), .VSS(VSS), .CK(clknet_0_clk), .WEN(_0_),
    .A({\next_word.value[1] , \next_word.value[0] }), .D(sample), .Q(oldest));
 DIODE ANTENNA_1 (.VDD(VDD), .VSS(VSS), .A(net1));
 TAP TAP_0 (.VDD(VDD), .VSS(VSS));
 TAP TAP_1 (.VDD(VDD), .VSS(VSS));
 FILL FILLER_0_0 (.VDD(VDD), .VSS(VSS));
endmodule
