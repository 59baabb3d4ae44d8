export { Aig, type AigNode, FALSE, imageOf, type Literal, TRUE } from "./aig.ts";
export { readAiger } from "./aiger.ts";
export { readBench } from "./bench.ts";
export { readBlif } from "./blif/read.ts";
export { NetlistBuilder } from "./builder.ts";
export { yosysCell } from "./cells.ts";
export { activeLevelOf, clockEdgeOf, clockInputOf, influenceOf, sourceOfNet } from "./clocking.ts";
export { NetlistEditor } from "./edit.ts";
export { evaluate, evaluateGate, X } from "./evaluate.ts";
export { type Harness, harnessOf } from "./harness.ts";
export { readKiss } from "./kiss/read.ts";
export { binary, lower, type Rails } from "./lower.ts";
export type { Caveat, StateTable, Trigger, VerilogView } from "./netlist.ts";
export {
  type BlackBox,
  checkDriven,
  DASH,
  faninsOf,
  Gate,
  gateCount,
  isIgnored,
  markCone,
  type Net,
  type Netlist,
  netName,
  type Port,
  placeOfNet,
  type Register,
} from "./netlist.ts";
export { type Placement, placementsOf } from "./placements.ts";
export { holdInputs, levelsOf, type Ties } from "./ties.ts";
export { writeBlif } from "./write/blif.ts";
export { writeNetlist } from "./write/netlist.ts";
export { writeVerilog } from "./write/verilog.ts";
export { verilogIdentifier } from "./write/verilog-names.ts";
