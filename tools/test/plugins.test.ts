import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";
import { SAMPLES } from "../testing/samples.ts";

const DESIGNS = {
  "a.pla": SAMPLES["a.pla"].text,
  "a.blif": SAMPLES["a.blif"].text,
  "bad.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(f)\nf = AND(a, b)\n",
};
const READ = [
  { id: "spec", use: "read-spec", with: { file: "a.pla" } },
  { id: "impl", use: "read-netlist", with: { file: "a.blif" } },
  { id: "pair", use: "pair", in: { spec: "spec", netlist: "impl" } },
];
const run = (config, files = {}, flags = "") =>
  pipeline(`run p.json ${flags}`.trim(), folderWith({ ...DESIGNS, ...files, "p.json": JSON.stringify(config) }));

test("an answer says which solver was asked and how often, or that none was", () => {
  const { stages } = pipeline(["run", join(root, "examples/solver-swap/verify.json"), "--json"]).json;
  expect([stages.first.solvers, stages.second.solvers]).toEqual([
    { minisat: expect.any(Number) },
    { cadical: expect.any(Number) },
  ]);
  expect(stages.first.solvers.minisat).toBe(stages.first.engines[0].statistics.calls);
  expect(pipeline("verify a.pla a.blif", folderWith(DESIGNS)).stdout).toMatch(/solver +none was needed/);
  const chain = [...READ, { id: "sat", use: "sat-system", in: { problem: "pair" }, solver: "minisat" }];
  expect(run({ stages: chain }, {}, "--json").json.stages.sat.solvers).toEqual({ minisat: 1 });
  chain.push({ id: "verdict", use: "verdict", in: { problem: "sat" } });
  expect(run({ stages: chain }, {}, "--json").json.stages.verdict.solvers).toEqual({ minisat: 1 });
});

test("a plugin's reader wins over a built-in one of the same name and extension", () => {
  const example = (file) => readFileSync(join(root, "examples/plugin", file), "utf8");
  const renamed = (file) => example(file).replace(/([".])column"/g, '$1truth"');
  const cwd = folderWith({
    "package.json": '{ "type": "module" }',
    "plugin.js": renamed("plugin.js"),
    "verify.json": renamed("verify.json"),
    "majority.truth": example("majority.column"),
    "majority.bench": example("majority.bench"),
  });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules/careset"), "junction");
  // The built-in reader takes the rows in the other order.
  expect(pipeline("verify majority.truth majority.bench", cwd).code).toBe(1);
  expect(pipeline("run verify.json", cwd).code).toBe(0);
});

const solver = (abilities, create) =>
  `solvers: [{ name: "s", abilities: ${abilities}, load: () => ({ name: "s", abilities: {}, create: ${create} }) }]`;

test.each([
  ["'abilities' must be an object", solver('["cores"]', "() => ({})")],
  ["'load' must return a function", solver("{}", "undefined")],
  ["must make an object with 'addClause'", solver("{}", "() => undefined")],
  [
    "'value' must give true or false, not 1",
    solver("{}", '() => ({ addClause() {}, solve: () => "sat", value: () => 1 })'),
  ],
])("a solver that breaks its contract hears that %s", (rule, body) => {
  const cwd = folderWith({ ...DESIGNS, "p.mjs": `export default { name: "mine", ${body} };` });
  const { code, stderr } = pipeline("verify a.pla bad.bench --method sat-cubes --plugin ./p.mjs --solver s", cwd);
  expect([code, stderr, stderr]).toEqual([2, expect.stringContaining("plugin 'mine'"), expect.stringContaining(rule)]);
});

test("a stage with a status of its own invention is named", () => {
  const stage = '{ name: "s", inputs: {}, output: { name: "t", summarize: (v) => v }, run: () => ({ status: "ok" }) }';
  const files = { "p.mjs": `export default { name: "mine", stages: [${stage}] };` };
  const { code, stderr } = run({ plugins: ["./p.mjs"], stages: [{ id: "x", use: "s" }] }, files);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/plugin 'mine': a status must be one of .*not "ok"/)]);
});

test("a pipeline that only writes a CNF is done, but one that began a proof is not", () => {
  const write = (from) => ({ id: "cnf", use: "write-dimacs", in: { problem: from }, with: { file: "a.cnf" } });
  expect(run({ description: "", stages: [...READ, write("pair")] }, {}, "--json").json.status).toBe("done");
  const begun = { id: "few", use: "exhaust", in: { problem: "pair" }, with: { maxInputs: 0 } };
  expect(run({ stages: [...READ, begun, write("few")] }, {}, "--json").json.status).toBe("unknown");
});

test.each([
  ["verify a.pla a.blif --plugin my.js", "as in './my.js'"],
  ["run a.pla", "try 'pipeline verify a.pla CIRCUIT'"],
  ["verify p.json", "try 'pipeline run p.json'"],
  ["verify p.json a.blif", "try 'pipeline run p.json'"],
  ["run p.json", '"with": { "file": ... }'],
])("'%s' is told the likely next step", (words, hint) => {
  const cwd = folderWith({
    ...DESIGNS,
    "p.json": '{ "stages": [{ "id": "a", "use": "read-spec", "file": "a.pla" }] }',
  });
  const { code, stderr } = pipeline(words, cwd);
  expect([code, stderr]).toEqual([2, expect.stringContaining(hint)]);
});
