import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "@careset/core";
import { describe, expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";

const example = (file) => readFileSync(join(root, "examples/rv32i-decoder", file), "utf8");
const DESIGNS = {
  "s.pla": example("decoder.pla"),
  "good.blif": example("decoder.blif"),
  "bad.blif": example("decoder-bug.blif"),
};
const pipelineFor = (impl, extra = {}) =>
  JSON.stringify({
    ...JSON.parse(example("verify.json").replace("decoder.pla", "s.pla").replace("decoder.blif", impl)),
    ...extra,
  });

describe("shards", () => {
  const shardsOf = (folder, impl, count, flags = "") =>
    range(count).map((index) => {
      const { stdout } = pipeline(`verify s.pla ${impl} --shard ${index + 1}/${count} --json${flags}`, folder);
      writeFileSync(join(folder, `${impl}${index + 1}.json`), stdout);
      return JSON.parse(stdout);
    });
  const merge = (folder, ...files) => pipeline(["merge", ...files.map((file) => `${file}.json`), "--json"], folder);

  test("are balanced and marked partial, and merge to a pass only if all are there and whole", () => {
    const folder = folderWith(DESIGNS);
    expect(shardsOf(folder, "good.blif", 3).map(({ partial, obligations }) => [partial, obligations.total])).toEqual(
      new Array(3).fill([true, 108]),
    );
    expect(pipeline("verify s.pla good.blif --shard 1/3", folder).stdout).toContain("PARTIAL");
    const whole = merge(folder, "good.blif3", "good.blif1", "good.blif2");
    expect([whole.code, whole.json.outputs]).toEqual([
      0,
      pipeline("verify s.pla good.blif --json", folder).json.outputs,
    ]);
    expect(merge(folder, "good.blif1", "good.blif1", "good.blif3")).toMatchObject({
      code: 3,
      json: { shards: { missing: [2] }, obligations: { open: 108 } },
    });
    truncateSync(join(folder, "good.blif3.json"), 500);
    expect(merge(folder, "good.blif1", "good.blif2", "good.blif3")).toMatchObject({
      code: 3,
      json: { shards: { missing: [3] } },
    });
  });

  test("one failing shard fails the proof, and shards of other inputs or options do not mix", () => {
    const folder = folderWith(DESIGNS);
    const failing = shardsOf(folder, "bad.blif", 2).findIndex(({ status }) => status === "fail") + 1;
    expect(merge(folder, `bad.blif${failing}`)).toMatchObject({
      code: 1,
      json: { counterexamples: [{ output: "alu_op[3]" }] },
    });
    shardsOf(folder, "good.blif", 2);
    expect(merge(folder, "good.blif1", "bad.blif2").code).toBe(2);
    writeFileSync(
      join(folder, "other.json"),
      pipeline("verify s.pla good.blif --shard 2/2 --method sat-log --json", folder).stdout,
    );
    expect(merge(folder, "good.blif1", "other").code).toBe(2);
  });

  test.each([
    ["good.blif", "s.pla", 0],
    ["bad.blif", "s.pla", 1],
    ["bad.blif", "good.blif", 1],
  ])("--shards runs and merges them: %s against %s", (impl, spec, code) => {
    expect(pipeline(`verify ${spec} ${impl} --shards 3 --json`, folderWith(DESIGNS))).toMatchObject({
      code,
      json: { shards: { count: 3, missing: [] } },
    });
  });

  test("are refused where any stage writes a file, a plugin's too", () => {
    const plugin = `export default { name: "w", stages: [{ name: "note", inputs: {}, output: { name: "t" }, paths: () => ({ writes: ["n.txt"] }), run: () => 0 }] };`;
    const config = JSON.parse(pipelineFor("good.blif", { plugins: ["./w.mjs"], shards: 2 }));
    config.stages.push({ id: "note", use: "note" });
    const { code, stderr } = pipeline(
      "run a.json",
      folderWith({ ...DESIGNS, "w.mjs": plugin, "a.json": JSON.stringify(config) }),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining("each shard would write 'n.txt'")]);
  });

  test.each(["0/2", "3/2", "half"])("--shard %s is refused", (shard) => {
    expect(pipeline(`verify s.pla good.blif --shard ${shard}`, folderWith(DESIGNS)).code).toBe(2);
  });
});

describe("many pipelines", () => {
  const DYING = `export default { name: "d", stages: [{ name: "die", inputs: {}, output: { name: "t" }, run: () => process.kill(process.pid, "SIGKILL") }] };`;
  const statesOf = ({ json }) => json.jobs.map(({ status, reused }) => `${status}${reused ? " reused" : ""}`);

  test("a bad or killed job stops no other and is no pass, and running again redoes only what is open or changed", () => {
    const folder = folderWith({
      ...DESIGNS,
      "a.json": pipelineFor("good.blif"),
      "b.json": pipelineFor("bad.blif"),
      "c.json": "{",
      "d.json": JSON.stringify({ plugins: ["./d.mjs"], stages: [{ id: "d", use: "die" }] }),
      "d.mjs": DYING,
    });
    const first = pipeline("run a.json b.json c.json d.json --json --junit all.xml", folder);
    expect([first.code, statesOf(first)]).toEqual([2, ["pass", "fail", "error", "unknown"]]);
    expect(readFileSync(join(folder, "all.xml"), "utf8")).toContain(
      '<testsuites name="careset" tests="24" failures="1" errors="1" skipped="1">',
    );
    expect(statesOf(pipeline("run a.json b.json d.json --json", folder))).toEqual([
      "pass reused",
      "fail reused",
      "unknown",
    ]);
    writeFileSync(join(folder, "good.blif"), DESIGNS["bad.blif"]);
    expect(statesOf(pipeline("run a.json b.json --json", folder))).toEqual(["fail", "fail reused"]);
    for (const file of readdirSync(join(folder, ".careset-run/results")))
      truncateSync(join(folder, ".careset-run/results", file), 100);
    expect(statesOf(pipeline("run a.json b.json --json", folder))).toEqual(["fail", "fail"]);
  });

  test("an executor comes from a plugin, and one that runs nothing gives unknown", () => {
    const idle = `export default { name: "i", executors: [{ name: "idle", run: async () => {} }] };`;
    const folder = folderWith({
      ...DESIGNS,
      "i.mjs": idle,
      "a.json": pipelineFor("good.blif", { plugins: ["./i.mjs"], executor: "idle", shards: 2 }),
    });
    expect([pipeline("run a.json", folder).code, pipeline("run a.json --executor local", folder).code]).toEqual([3, 0]);
  });

  test("without Slurm, it says so and exits 2", () => {
    const { code, stderr } = pipeline(
      "run a.json --executor slurm",
      folderWith({ ...DESIGNS, "a.json": pipelineFor("good.blif") }),
      { env: { PATH: "/nowhere" } },
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining("Slurm is not installed")]);
  });
});
