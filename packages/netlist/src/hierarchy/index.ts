// What readers of hierarchical formats share. Users do not import it.
export { NameTable } from "../names.ts";
export { builtInModel, linkedCell } from "./built-in.ts";
export { type LinkOptions, link } from "./link.ts";
export {
  type CellLibrary,
  type Direction,
  type Kind,
  Model,
  NO_PARAMETERS,
  opaqueReason,
  type Parameters,
  type Pin,
  POSITIONAL,
  type Resolve,
} from "./model.ts";
export { supplyLevelOf } from "./supplies.ts";
export { driveTristate, Passing } from "./tristate.ts";
