import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The built command. */
export const launcher = fileURLToPath(new URL("../../dist/pipeline.cjs", import.meta.url));

/** The packages that users import as `careset/<name>`. */
export const PUBLIC_PACKAGES = [
  "core",
  "netlist",
  "isf",
  "simulation",
  "sat",
  "sat-cadical",
  "sat-minisat",
  "sat-external",
  "cnf",
  "yosys",
  "verify",
  "sequence",
];
