import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { conformanceTests } from "@careset/sat";
import { expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";

const EXPECTED = {
  "rv32i-decoder/verify.json": {
    status: "pass",
    stages: { check: { pairing: { inputs: { by: "name", paired: 11 } } } },
  },
  "rv32i-decoder/verify-bug.json": {
    status: "fail",
    stages: {
      check: {
        counterexamples: [
          { output: "alu_op[3]", expected: 0, actual: 1, inputs: { bit30: 1, "opcode[5]": 0 }, row: { row: 11 } },
        ],
      },
    },
  },
  "solver-swap/verify.json": {
    status: "pass",
    stages: {
      first: { engines: [{ statistics: { solver: "minisat" } }] },
      second: { engines: [{ statistics: { solver: "cadical" } }] },
    },
  },
  "partial-reset/sync.json": {
    status: "fail",
    stages: {
      shortest: { status: "found", length: 3, shortest: true },
      "without-reset": { status: "none" },
      "one-cycle-reset": { status: "fail", unknown: ["data[1]", "data[2]"] },
      "per-flip-flop": { registers: [{ exact: 1 }, { exact: 1 }, { exact: 1 }, { exact: 2 }, { exact: 3 }] },
      homing: { status: "found", length: 3 },
    },
  },
  "repair/verify.json": { status: "pass", stages: { mend: { repair: { site: { net: "borrow", line: 4 } } } } },
  "state-table/verify.json": { status: "pass", stages: { check: { compared: "outputs" } } },
  "x-pessimism/sync.json": {
    stages: {
      silicon: { status: "found", length: 1, pessimistic: ["q"] },
      simulator: { status: "none", neverKnown: ["q"] },
    },
  },
  "methods/chain.json": {
    status: "pass",
    stages: {
      simulate: { proved: 11, vectors: { carry: "1000011111" } },
      split: { proved: expect.toSatisfy((count) => count > 0) },
      "one-cnf": {
        proved: expect.toSatisfy((count) => count > 0),
        open: 0,
        statistics: { codeVariables: expect.any(Number) },
      },
    },
  },
  "rv32i-decoder/verify-verilog.json": { status: "pass" },
  "synthesis/verify.json": { status: "pass", stages: { check: { pairing: { registers: { byName: 7 } } } } },
  "recoded/verify.json": {
    status: "pass",
    stages: {
      check: { compared: "outputs", start: { kind: "reset", inputs: { rst: 1 }, cycles: 1, guessed: true } },
      "check-twin": { observed: "fail", counterexamples: [{ output: "timeout", trace: { length: 21 } }] },
    },
  },
  "liberty/verify.json": {
    status: "pass",
    stages: { check: { pairing: { registers: { byName: 2 } } }, "check-remapped": { status: "pass" } },
  },
  "sign-off/verify.json": {
    status: "pass",
    stages: {
      check: {
        netlist: { reader: "gate-level", dropped: { cells: 4, powerPins: 28 } },
        ties: { scan_enable: 0 },
        powerPorts: { VDD: 1, VSS: 0 },
        blackBoxes: [{ module: "ram4x2", instance: "store" }],
      },
    },
  },
  "regression/nightly.json": { status: "pass", jobs: { length: 8 } },
  "plugin/verify.json": {
    status: "pass",
    stages: { check: { engines: [{ statistics: { solver: "backtrack" } }] }, size: { gates: 4 } },
  },
};

test("every example is listed here", () => {
  const files = readdirSync(join(root, "examples"), { recursive: true }).map((file) => file.replaceAll("\\", "/"));
  const pipelines = files.filter((file) => /(?<!\.blocks)\.json$/.test(file) && !file.includes("/out/"));
  expect(pipelines.sort()).toEqual(Object.keys(EXPECTED).sort());
});

test.each(Object.entries(EXPECTED))("%s", (file, expected) => {
  expect(pipeline(["run", join(root, "examples", file), "--json"], folderWith()).json).toMatchObject(expected);
});

test("--solver overrides the file's and the stage's choice", () => {
  const { stages } = pipeline("run examples/solver-swap/verify.json --solver minisat --json").json;
  expect(stages.second.engines[0].statistics.solver).toBe("minisat");
});

test("the example's solver conforms, and one that ignores assumptions does not", async () => {
  const { default: plugin } = await import(pathToFileURL(join(root, "examples/plugin/plugin.js")).href);
  const backend = await plugin.solvers[0].load({}, {});
  const runAll = (tested) => conformanceTests(tested).map(({ run }) => run());
  expect(() => runAll(backend)).not.toThrow();
  const deaf = (solver) => ({ ...solver, solve: () => solver.solve([]) });
  expect(() => runAll({ ...backend, create: () => deaf(backend.create()) })).toThrow("answered sat");
});
