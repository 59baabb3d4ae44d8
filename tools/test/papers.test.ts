import { readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "@careset/core";
import { expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";

const sampler = join(root, "examples/partial-reset/sampler.bench");
const shift = (length) =>
  `INPUT(q0)\nOUTPUT(q${length})\n${range(length)
    .map((at) => `q${at + 1} = DFF(q${at})\n`)
    .join("")}`;

test.each([1, 3])("the paper's method copes with a shift register of %i, which has no gates", (length) => {
  const { json } = pipeline("sync s.bench --engine paper --json", folderWith({ "s.bench": shift(length) }));
  expect(json).toMatchObject({ status: "found", length });
});

test("the paper's method finds the sampler's sequence, and tells a limit from its own weakness", () => {
  expect(pipeline(["sync", sampler, "--engine", "paper", "--json"]).json.length).toBe(3);
  expect(pipeline(["sync", sampler, "--engine", "paper", "--max-length", "2"]).stdout).toContain("--max-length raises");
  const pessimistic = join(root, "examples/x-pessimism/reset.bench");
  expect(pipeline(["sync", pessimistic, "--engine", "paper"]).stdout).toContain("X never clears");
});

test("a circuit is written as its conventional CNF, block after block", () => {
  const cwd = folderWith({ "c.bench": "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nd = NAND(a, q)\n" });
  const clauses = (flags) => {
    expect(pipeline(`convert c.bench c.cnf ${flags}`, cwd).code).toBe(0);
    return readFileSync(join(cwd, "c.cnf"), "utf8")
      .replace(/^c .*\n/gm, "")
      .trim()
      .split("\n");
  };
  const second = ["4 5 0", "3 5 0", "-4 -3 -5 0"];
  expect(clauses("--cycles 2")).toEqual(["p cnf 5 6", "1 3 0", "2 3 0", "-1 -2 -3 0", ...second]);
  expect(clauses("--cycles 2 --strike 1")).toEqual(["p cnf 5 5", "3 0", "-1 0", ...second]);
  expect(readFileSync(join(cwd, "c.cnf"), "utf8")).toContain("c var 5 d@2");
});

test("a homing sequence comes with its table, in text and on the page", () => {
  const cwd = folderWith({ "t.bench": "INPUT(a)\nOUTPUT(q)\nq = DFF(d)\nd = NOT(q)\n" });
  expect(pipeline("sync t.bench --homing --html p.html", cwd).stdout).toMatch(/^ +0 +q=1\n +1 +q=0$/m);
  expect(readFileSync(join(cwd, "p.html"), "utf8")).toContain("<td>0</td><td>q=1</td>");
});

test("runs of sync agree to the letter, and --seed gives others", () => {
  const run = (...flags) => pipeline(["sync", sampler, ...flags]).stdout;
  expect(new Set(range(6).map(() => run())).size).toBe(1);
  expect(new Set(range(6).map((seed) => run("--seed", `${seed}`))).size).toBeGreaterThan(1);
});

test("a counterexample does not depend on --jobs", () => {
  const cwd = folderWith({});
  expect(pipeline("generate -o g --inputs 40 --outputs 8 --gates 2000 --cubes 6000 --bug", cwd).code).toBe(0);
  const found = [1, 2, 3].map(
    (jobs) =>
      pipeline(`verify g.pla g.blif --method sat-cubes --all-outputs --jobs ${jobs} --json`, cwd).json.counterexamples,
  );
  expect(found[0]).not.toEqual([]);
  expect(found.slice(1)).toEqual([found[0], found[0]]);
});

test("the marks of simulate have a legend", () => {
  expect(pipeline(["run", join(root, "examples/methods/chain.json")]).stdout).toContain("+ meets the row");
});
