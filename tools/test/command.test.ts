import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { folderWith, hopelessPair, launcher, pipeline } from "../testing/command.ts";

const AND = {
  "and.pla": ".i 2\n.o 1\n.ilb a b\n.ob f\n11 1\n",
  "and.blif": ".inputs a b\n.outputs f\n.names a b f\n11 1\n",
};
const READ_BOTH = [
  { id: "spec", use: "read-spec", with: { file: "and.pla" } },
  { id: "impl", use: "read-netlist", with: { file: "and.blif" } },
];

describe("verify", () => {
  test("a pass says what was compared and how ports were paired", () => {
    const { code, stdout } = pipeline("verify and.pla and.blif", folderWith(AND));
    expect(code).toBe(0);
    expect(stdout).toMatch(/^PASS.*1 row of type fd.*2 inputs by name, 1 output by name/s);
  });

  test("a failure names the output, the row, the inputs and both values", () => {
    const { code, stdout } = pipeline(
      "verify and.pla bad.blif",
      folderWith({ ...AND, "bad.blif": ".inputs a b\n.outputs f\n.names f\n" }),
    );
    expect(code).toBe(1);
    expect(stdout).toMatch(/f: expected 1, actual 0.*row 1 \(and.pla:5\).*a=1 b=1/s);
  });

  test("reads gzip, and standard input", () => {
    const folder = folderWith({ "a.pla.gz": gzipSync(AND["and.pla"]) });
    expect(pipeline("verify a.pla.gz - --json", folder, { input: gzipSync(AND["and.blif"]) }).json.status).toBe("pass");
  });

  test.each([
    ["verify and.pla adn.blif", "did you mean 'and.blif'?"],
    ["verify and.pla", "usage: pipeline verify <spec> <impl>"],
    ["verify and.pla and.blif --solver minisar", "did you mean 'minisat'?"],
    ["verify and.pla and.blif --method sat-cube", "did you mean 'sat-cubes'?"],
    ["verify and.pla and.blif --timout 3", "did you mean '--timeout'?"],
    ["verify and.pla and.blif --timeout soon", "--timeout needs a number"],
    ["verify and.pla and.blif --jobs 0", "at least 1"],
    ["verfy and.pla and.blif", "did you mean 'verify'?"],
  ])("%s exits 2", (words, message) => {
    const { code, json, stderr } = pipeline(`${words} --json`, folderWith(AND));
    expect([code, json.status]).toEqual([2, "error"]);
    expect(json.error.message).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  describe.each(["cadical", "minisat"])("with %s", (solver) => {
    const words = ["verify", "spec.pla", "impl.bench", "--json", "--method", "sat-cubes", "--solver", solver];
    const open = { status: "unknown", outputs: [{ name: "housed", open: 1 }] };

    test("--timeout ends with unknown and says what is open", () => {
      const { code, json } = pipeline([...words, "--timeout", "1"], folderWith(hopelessPair()));
      expect([code, json]).toMatchObject([3, { ...open, stopped: "timeout" }]);
    });

    test("Ctrl-C ends with unknown and says what is open", async () => {
      const files = hopelessPair();
      // The wrong count draws a warning, which shows that the command is under way.
      const cwd = folderWith({ ...files, "spec.pla": `.p 9\n${files["spec.pla"]}` });
      const child = spawn(process.execPath, [launcher, ...words], { cwd });
      const output = child.stdout.toArray();
      await once(child.stderr, "data");
      setTimeout(() => child.kill("SIGINT"), 700);
      const [code] = await once(child, "close");
      expect([code, JSON.parse((await output).join(""))]).toMatchObject([3, { ...open, stopped: "interrupt" }]);
    });
  });
});

describe("run", () => {
  const run = (config, files = {}) =>
    pipeline("run p.json --json", folderWith({ ...AND, ...files, "p.json": JSON.stringify(config) }));
  const withStage = (body) =>
    run(
      { plugins: ["./p.mjs"], stages: [{ id: "s", use: "mine" }] },
      {
        "p.mjs": `export default { name: "p", stages: [{ name: "mine", inputs: {}, output: { name: "t" }, run() { ${body} } }] };`,
      },
    );

  test("a pipeline that checks nothing is not a pass", () => {
    expect(run({ stages: READ_BOTH }).json.status).toBe("done");
  });

  test("engines chain from JSON, and a chain with no verdict stage still concludes", () => {
    const chain = [...READ_BOTH, { id: "p", use: "pair", in: { spec: "spec", netlist: "impl" } }];
    expect(run({ stages: chain })).toMatchObject({ code: 3 });
    const solved = [
      ...chain,
      { id: "s", use: "simulate", in: { problem: "p" } },
      { id: "t", use: "sat-cubes", in: { problem: "s" } },
    ];
    expect(run({ stages: solved }).json).toMatchObject({ status: "pass", stages: { t: { status: "pass" } } });
    expect(run({ stages: solved }, { "and.blif": ".inputs a b\n.outputs f\n.names f\n" }).code).toBe(1);
  });

  test("a plugin loads from an npm package that has only an ES export", () => {
    const { json } = run(
      { plugins: ["tiny"], stages: [{ id: "s", use: "mine" }] },
      {
        "node_modules/tiny/package.json": JSON.stringify({ type: "module", exports: { import: "./i.js" } }),
        "node_modules/tiny/i.js": `export default { name: "p", stages: [{ name: "mine", inputs: {}, output: { name: "t", summarize: (n) => ({ n }) }, run() { console.log("noise"); return 7; } }] };`,
      },
    );
    expect(json.stages.s).toEqual({ n: 7 });
  });

  test.each(['throw new Error("boom")', "return new Promise(() => {})", "process.exit(0)", "return undefined"])(
    "a stage that does `%s` exits 4",
    (body) => {
      const { code, json } = withStage(body);
      expect([code, json.status]).toEqual([4, "error"]);
    },
  );
});

test("init writes a pipeline that passes and fits its schema, and never overwrites", () => {
  const folder = folderWith();
  expect(pipeline("init demo", folder).code).toBe(0);
  expect(pipeline("run demo/verify.json --json", folder).json.status).toBe("pass");
  expect(pipeline("init demo", folder).code).toBe(2);
  const [schema, config] = ["pipeline.schema.json", "verify.json"].map((name) =>
    JSON.parse(readFileSync(join(folder, "demo", name), "utf8")),
  );
  const fits = new Ajv({ strict: false }).compile(schema);
  expect(fits(config)).toBe(true);
  expect(fits({ stages: [{ id: "a", use: "read-spec", with: { fiel: "x" } }] })).toBe(false);
});

test("a damaged installation is a fault, and never reads as a failed proof", () => {
  const folder = folderWith({ "pipeline.cjs": readFileSync(launcher) });
  const { status, stderr } = spawnSync(process.execPath, ["pipeline.cjs"], { cwd: folder, encoding: "utf8" });
  expect([status, stderr]).toEqual([4, expect.stringContaining("installation is damaged")]);
});

test("stages and solvers list what is registered", () => {
  expect(pipeline("stages verify").stdout).toMatch(/verify \(spec, netlist, care\?: spec\) -> verdict.*method/s);
  expect(pipeline("solvers --json").json.solvers.slice(0, 2)).toMatchObject([
    { name: "cadical", abilities: { cores: true } },
    { name: "minisat", abilities: { cores: false } },
  ]);
});

describe("threads", () => {
  // Solved cube by cube, this takes long enough for the work to be shared out.
  const sampled = (...flags) => {
    const folder = folderWith();
    pipeline(
      ["generate", "-o", "g", "--inputs", "64", "--outputs", "8", "--gates", "1500", "--cubes", "120000", ...flags],
      folder,
    );
    return [1, 3].map(
      (jobs) => pipeline(`verify g.pla g.blif --method sat-cubes --all-outputs --json --jobs ${jobs}`, folder).json,
    );
  };

  test.each([["pass"], ["fail", "--bug"]])("the verdict %s does not depend on --jobs", (status, ...flags) => {
    const [alone, shared] = sampled(...flags);
    expect([alone.status, shared.outputs]).toEqual([status, alone.outputs]);
    expect(shared.engines.at(-1).statistics).toEqual({ threads: 3 });
  });
});
