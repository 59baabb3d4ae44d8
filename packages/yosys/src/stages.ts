import { type DesignSettings, netlistType } from "@careset/netlist/stages";
import { definePlugin, defineReader, defineStage, option, type StageContext } from "@careset/pipeline";
import type { VerilogOptions } from "./elaborate.ts";

function optionsFrom(context: StageContext, settings: DesignSettings): VerilogOptions {
  const libraries = settings.libraries ?? settings.library?.map((path) => context.files.read(path));
  const { yosys } = settings;
  const path = yosys !== undefined && /[\\/]/.test(yosys) ? context.files.locate?.(yosys) : undefined;
  // Without a slash it would be looked for on the PATH.
  return { ...context, ...settings, libraries, yosys: path?.replace(/^[^\\/]*$/, "./$&") ?? yosys };
}

const verilogReader = defineReader({
  name: "verilog",
  summary: "Verilog and SystemVerilog: gates directly, and RTL through Yosys.",
  extensions: [".v", ".sv", ".vg", ".vh", ".svh"],
  output: netlistType,
  manyFiles: true,
  recognizes: (head) => /^[ \t]*(\(\*.*\*\)\s*)?module\s+[\w\\]|^[ \t]*`(include|define|timescale)\s/m.test(head),
  read: async (sources, context, settings) =>
    (await import("./read.ts")).readVerilog(sources, optionsFrom(context, settings)),
});

const jsonReader = defineReader({
  name: "yosys-json",
  summary: "What Yosys's write_json writes.",
  extensions: [".json"],
  output: netlistType,
  recognizes: (head) => /^\s*\{[\s\S]*"modules"\s*:/.test(head),
  read: async ([source], context, settings) =>
    (await import("./read-json.ts")).readYosysJson(source, optionsFrom(context, settings)),
});

const synthesizeStage = defineStage({
  name: "synthesize",
  summary: "Synthesize a circuit with Yosys, from its RTL where it was read from Verilog.",
  inputs: { netlist: netlistType },
  output: netlistType,
  options: () =>
    option.object({
      script: option.texts("Yosys commands to run in place of `synth -flatten -nofsm` and the mapping."),
      liberty: option.optionalText("A Liberty library to map to. A script finds it as `cells.lib`."),
      file: option.optionalText("Where to write the result, as Verilog."),
    }),
  paths: ({ liberty, file }) => ({ reads: liberty ? [liberty] : [], writes: file ? [file] : [] }),
  async run({ netlist }, { script, liberty, file }, context) {
    const { synthesize } = await import("./synthesize.ts");
    const result = await synthesize(netlist, {
      ...context,
      script,
      file,
      liberty: liberty === undefined ? undefined : context.files.read(liberty),
    });
    if (file) context.files.write(file, result.verilog);
    return result.netlist;
  },
});

export const yosysPlugin = definePlugin({
  name: "yosys",
  stages: [synthesizeStage],
  readers: [verilogReader, jsonReader],
});
