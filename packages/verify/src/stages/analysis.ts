import { systemType } from "@careset/isf/stages";
import { netlistType } from "@careset/netlist/stages";
import { defineStage, defineType, fileType, option, writesFile } from "@careset/pipeline";
import { solverOf } from "@careset/sat/stages";
import type { ConstantResult } from "../engines/output-sets.ts";
import { encodingOption } from "./engines.ts";
import { expectation, library, problemType, timeout, withEffort } from "./types.ts";

const constantStage = defineStage({
  name: "constant",
  summary: "Prove that an output is constant, or find an input on which it is not.",
  inputs: { netlist: netlistType },
  output: defineType<ConstantResult>({ name: "constancy", isAnswer: true, summarize: (result) => result }),
  options: () =>
    option.object({
      output: option.text("The output."),
      value: option.bit("The constant. Without it, either will do."),
      expect: expectation(),
      timeout: timeout(),
    }),
  run: async ({ netlist }, options, context) =>
    (await library()).proveConstant(netlist, options.output, await solverOf(context), withEffort(options, context)),
});

const enumerateStage = defineStage({
  name: "enumerate",
  summary: "List an output's on-set or off-set as prime cubes.",
  inputs: { netlist: netlistType },
  output: systemType,
  options: () =>
    option.object({
      output: option.text("The output."),
      set: option.choice("The set to list.", ["on", "off"]),
      maxCubes: option.count("A larger cover is refused.", 100_000),
      timeout: timeout(),
    }),
  run: async ({ netlist }, options, context) =>
    (await library()).enumerateSet(netlist, options.output, await solverOf(context), withEffort(options, context)),
});

const dimacsStage = defineStage({
  name: "write-dimacs",
  summary: "Write a problem's formula in DIMACS, with the names of its variables as comments.",
  inputs: { problem: problemType },
  output: fileType,
  options: () =>
    option.object({
      file: option.text("The file to write."),
      formula: option.choice(
        "A code, for a CNF that is satisfiable if an open obligation is broken; or the circuit alone.",
        ["unary", "log", "log-reduced", "circuit"],
      ),
      encoding: encodingOption(),
      row: option.optionalCount("Only this row of the PLA, counted from 1.", 1),
      output: option.optionalText("Only this output."),
    }),
  paths: writesFile,
  async run({ problem }, options, { files }) {
    const formula = (await library()).buildFormula(problem, options);
    const { variables, clauses, literals } = formula;
    return { file: files.write(options.file, formula.toDimacs()), variables, clauses, literals };
  },
});

const generateOptions = () =>
  option.object({
    inputs: option.count("The number of inputs.", 32, 1),
    outputs: option.count("The number of outputs.", 16, 1),
    gates: option.count("The number of gates.", 500, 1),
    cubes: option.count("The number of rows.", 1000, 1),
    seed: option.count("The same options and seed give the same pair.", 1),
    bug: option.flag("Change one gate so that at least one row is broken."),
  });

export const generateSpecStage = defineStage({
  name: "generate-spec",
  summary: "Generate a random system of type fr.",
  inputs: {},
  output: systemType,
  options: generateOptions,
  run: async (_, options, { limits }) => (await library()).generatePair({ ...options, limits }).spec,
});

export const generateNetlistStage = defineStage({
  name: "generate-netlist",
  summary: "Generate the network that realizes the system that `generate-spec` gives for the same options.",
  inputs: {},
  output: netlistType,
  options: generateOptions,
  run: async (_, options, { limits }) => (await library()).generatePair({ ...options, limits, cubes: 1 }).netlist,
});

export const analysisStages = [constantStage, enumerateStage, dimacsStage, generateSpecStage, generateNetlistStage];
