// The same list serves a simulator.
+incdir+rtl
rtl/recorder.v
rtl/pointer.sv
