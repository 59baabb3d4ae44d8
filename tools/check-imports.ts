// Holds the directions in which packages may import each other, and keeps Node's API out of the engines.
import { readdirSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { basename, join, posix, sep } from "node:path";
import ts from "typescript";
import { root } from "./build/layout.ts";

/** Besides these, every package may import `core`, and its `stages.ts` may import `pipeline`. */
const ALLOWED: Record<string, readonly string[] | "all"> = {
  core: [],
  pipeline: [],
  netlist: [],
  "gate-level": ["netlist"],
  yosys: ["netlist", "gate-level"],
  isf: [],
  simulation: ["netlist"],
  sat: [],
  "sat-cadical": ["sat"],
  "sat-minisat": ["sat"],
  "sat-external": ["sat"],
  cnf: ["netlist", "isf", "sat"],
  sweep: ["netlist", "simulation", "cnf", "sat"],
  reach: ["netlist", "simulation", "cnf", "sat", "sweep"],
  certificate: ["netlist", "isf"],
  verify: ["certificate", "netlist", "isf", "simulation", "cnf", "sat", "sweep", "reach"],
  sequence: ["netlist", "simulation", "cnf", "sat", "reach"],
  report: [],
  slurm: [],
  cli: "all",
};
/** The folders of `verify`, each of which may import only those before it. The package's other files come last. */
const LAYERS = ["problem", "pairing", "engines", "evidence"];
const RESULT_TYPES = ["verify", "sequence"];
const ON_NODE = /^(cli|slurm|yosys|sat-minisat|sat-external)\/|^core\/src\/node\//;

function layerOf(path: string): number {
  return [...LAYERS, path.split("/")[2]].indexOf(path.split("/")[2]);
}

function faultOf(path: string, specifier: string, isType: boolean): string | undefined {
  const [owner] = path.split("/");
  const allowed = ALLOWED[owner];
  if (!allowed) return "the package has no rule";
  const needsNode =
    specifier.startsWith("node:") || builtinModules.includes(specifier) || specifier === "@careset/core/node";
  if (needsNode && !ON_NODE.test(path)) return "an engine must run without Node";
  if (allowed === "all") return undefined;
  if (specifier.startsWith(".")) {
    const imported = posix.join(path, "..", specifier);
    if (!imported.startsWith(`${owner}/`)) return "it leaves the package";
    if (owner !== "verify") return undefined;
    if (layerOf(imported) > layerOf(path)) return "a folder of verify may import only those before it";
    return path.includes("/evidence/") && imported.includes("/engines/")
      ? "evidence shares no code with the engines"
      : undefined;
  }
  const [, target, subpath] = /^@careset\/([\w-]+)(\/\w+)?$/.exec(specifier) ?? [];
  if (target === undefined || target === "core") return undefined;
  const inStages = basename(path) === "stages.ts" || path.includes("/src/stages/");
  if ((target === "pipeline" || subpath === "/stages") && !inStages)
    return "only stage definitions may use the runner's types";
  if (target === "pipeline" || allowed.includes(target)) return undefined;
  return owner === "report" && RESULT_TYPES.includes(target) && (isType || subpath === "/stages")
    ? undefined
    : "that direction is not allowed";
}

const faults = readdirSync(join(root, "packages")).flatMap((owner) =>
  readdirSync(join(root, "packages", owner, "src"), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.[cm]?[jt]s$/.test(file) && !file.endsWith(".test.ts"))
    .flatMap((file) => {
      const path = `${owner}/src/${file.split(sep).join("/")}`;
      const text = readFileSync(join(root, "packages", path), "utf8");
      return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
        const isType = text.startsWith("import type", text.lastIndexOf("import ", pos));
        const fault = faultOf(path, fileName, isType);
        return fault ? [`packages/${path} imports '${fileName}': ${fault}`] : [];
      });
    }),
);
console.log(faults.join("\n") || "All imports go in allowed directions.");
process.exitCode = faults.length > 0 ? 1 : 0;
