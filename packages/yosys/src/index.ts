export type { VerilogOptions } from "./elaborate.ts";
export { readVerilog } from "./read.ts";
export { readYosysJson } from "./read-json.ts";
export { synthesize } from "./synthesize.ts";
