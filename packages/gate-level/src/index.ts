export { Design, type DesignOptions } from "./design.ts";
export { formatOfLibrary, Library } from "./library.ts";
export type { Definition } from "./verilog/definitions.ts";
export { findIncluded, verilogBytes } from "./verilog/tokens.ts";
