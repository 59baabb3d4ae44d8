// Holds what programs may rely on. A line may be added to surface.txt, with `vitest -u`; none may ever be taken out.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { PUBLIC_PACKAGES } from "../build/layout.ts";
import { folderWith, pipeline, root } from "../testing/command.ts";

/** Fields whose keys are the user's names, or an engine's own figures. */
const OPEN_ENDED = /\.(counterexamples\[\]\.(inputs|registers|trace)|fixes|state|held|statistics|stages|seconds)$/;

function fieldsOf(value, path) {
  if (typeof value !== "object" || value === null || OPEN_ENDED.test(path)) return [path];
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  return Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}.${key}`));
}

function optionsOf(owner, { properties = {} }) {
  return Object.entries(properties).flatMap(([name, { enum: choices = [] }]) => [
    `${owner} ${name}`,
    ...choices.map((choice) => `${owner} ${name}=${choice}`),
  ]);
}

test("the exported names, flags, stage options and JSON fields are those on record", async () => {
  const modules = await Promise.all(
    ["index", ...PUBLIC_PACKAGES].map(async (name) => [
      name,
      await import(pathToFileURL(join(root, `dist/lib/${name}.js`)).href),
    ]),
  );
  const commands = Array.from(
    pipeline("--help")
      .stdout.split("Options:")[0]
      .matchAll(/^ {2}pipeline ([\w-]+)/gm),
    ([, name]) => name,
  );
  const { stages, readers } = pipeline("stages --json").json;
  const cwd = folderWith({
    "a.blif": ".inputs d\n.outputs q\n.latch d q",
    "b.blif": ".inputs d\n.outputs q\n.latch q q",
    "c.pla": ".i 1\n.o 1\n.type fr\n1 1\n- 0",
  });
  const at = (file) => join(root, "examples", file);
  const [decoder, sampler] = [
    ["verify", at("rv32i-decoder/decoder.pla"), at("rv32i-decoder/decoder-bug.blif")],
    ["sync", at("partial-reset/sampler.bench")],
  ];
  const runs = [
    decoder,
    [...decoder, "--shard", "1/1"],
    ["verify", "a.blif", "a.blif", "--certificate", "proof"],
    ["check-certificate", "proof", "a.blif", "b.blif"],
    [...decoder, "--shards", "1"],
    [...decoder, "--expect", "fail", "--junit", "j.xml"],
    ["verify", "a.blif", "b.blif"],
    ["verify", "a.blif", "b.blif", "--compare", "registers"],
    ["verify", "a.blif", "c.pla"],
    sampler,
    [...sampler, "--hold", "rst=0"],
    [...sampler, "--check", "10"],
    [...sampler, "--earliest"],
    ["consistency", "c.pla"],
    ["run", at("rv32i-decoder/verify.json")],
    ["run", at("rv32i-decoder/verify.json"), "--fresh"],
  ];
  const lines = [
    ...modules.flatMap(([name, module]) => Object.keys(module).map((key) => `export ${name} ${key}`)),
    ...commands.flatMap((name) =>
      Array.from(
        pipeline([name, "--help"]).stdout.matchAll(/^ {2}(?:-\w, | {4})(--[\w-]+)/gm),
        ([, flag]) => `flag ${name} ${flag}`,
      ),
    ),
    ...stages.flatMap(({ name, inputs, output, options }) => [
      `stage ${name} -> ${output}`,
      ...inputs.map((port) => `stage ${name} <- ${port.name}`),
      ...optionsOf(`stage ${name} with`, options),
    ]),
    ...readers.map(({ name }) => `reader ${name}`),
    ...pipeline("solvers --json").json.solvers.flatMap(({ name, options }) => [
      `solver ${name}`,
      ...optionsOf(`solver ${name} with`, options),
    ]),
    ...optionsOf("pipeline", JSON.parse(readFileSync(join(root, "dist/pipeline.schema.json"), "utf8"))),
    ...runs.flatMap((words) => fieldsOf(pipeline([...words, "--json"], cwd).json, `json ${words[0]}`)),
  ];
  await expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot("surface.txt");
});
