import { InputError } from "@careset/core";
import { definePlugin, defineReader, defineStage, defineType, fileType, option, writesFile } from "@careset/pipeline";
import type { Consistency } from "./check.ts";
import type { CubeSystem } from "./system.ts";

export function summarizeSystem({ file, type, inputs, outputs, cubes }: CubeSystem) {
  return { file, type, inputs: inputs.length, outputs: outputs.length, rows: cubes.rows };
}

export const systemType = defineType<CubeSystem>({
  name: "pla",
  summarize: summarizeSystem,
  from: {
    spec(spec: CubeSystem | { form: "netlist"; file: string }) {
      if (spec.form === "system") return spec;
      throw new InputError("a PLA is needed here, but this file holds a netlist", { file: spec.file });
    },
  },
});

const plaReader = defineReader({
  name: "pla",
  summary: "Espresso PLA, of type f, fd, fr, fdr, r or dr.",
  extensions: [".pla", ".esp"],
  output: systemType,
  // A state table begins alike, and then counts its states or names the first.
  recognizes: (head) => /^[ \t]*\.(i|mv)[ \t]+\d/im.test(head) && !/^[ \t]*\.[sr][ \t]/im.test(head),
  read: async ([source], context) => (await import("./pla/read.ts")).readPla(source, context),
});

const truthReader = defineReader({
  name: "truth",
  givesWay: true,
  summary: "Truth tables as in the IWLS contests: a line of 0 and 1 for each output.",
  extensions: [".truth"],
  output: systemType,
  read: async ([source], context) => (await import("./truth.ts")).readTruthTables(source, context),
});

export const readPlaStage = defineStage({
  name: "read-pla",
  summary: "Read a system of cubes.",
  inputs: {},
  output: systemType,
  options: () => option.object({ file: option.text("The file. `-` is standard input.") }),
  paths: ({ file }) => ({ reads: [file] }),
  run: (_, { file }, context) => context.read(systemType, [file]),
});

export const consistencyStage = defineStage({
  name: "consistency",
  summary: "List the rows of a PLA that demand opposite values on a common input.",
  inputs: { pla: systemType },
  output: defineType<Consistency>({ name: "consistency", summarize: (result) => result }),
  options: () =>
    option.object({
      most: option.count("The most pairs of rows to list for each output.", 100, 1),
      expect: option.expect(["pass", "fail"]),
    }),
  run: async ({ pla }, { most }, { deadline }) =>
    (await import("./check.ts")).checkConsistency(pla, { most, deadline }),
});

export const orthogonalizeStage = defineStage({
  name: "orthogonalize",
  summary: "Rewrite a PLA into classes of equal output vector that do not meet.",
  inputs: { pla: systemType },
  output: systemType,
  options: () => option.object({ maxRows: option.count("A larger result is refused.", 100_000) }),
  run: async ({ pla }, { maxRows }, { deadline }) =>
    (await import("./orthogonalize.ts")).orthogonalize(pla, { maxRows, deadline }),
});

export const writePlaStage = defineStage({
  name: "write-pla",
  summary: "Write a system of cubes as a PLA file.",
  inputs: { pla: systemType },
  output: fileType,
  options: () => option.object({ file: option.text("The file to write.") }),
  paths: writesFile,
  run: async ({ pla }, { file }, { files }) => ({
    file: files.write(file, (await import("./pla/write.ts")).writePla(pla)),
    rows: pla.cubes.rows,
  }),
});

export const isfPlugin = definePlugin({
  name: "isf",
  stages: [readPlaStage, consistencyStage, orthogonalizeStage, writePlaStage],
  readers: [plaReader, truthReader],
});
