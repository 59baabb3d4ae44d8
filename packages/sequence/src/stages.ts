import { checkLimit } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { netlistType } from "@careset/netlist/stages";
import {
  definePlugin,
  defineStage,
  defineType,
  fileType,
  option,
  type StageContext,
  writesFile,
} from "@careset/pipeline";
import { solverOf } from "@careset/sat/stages";
import type { EarliestResult, SequenceCheck, SequenceResult, SequenceWithEvidence } from "./result.ts";
import type { BoundErrand, ForkBound } from "./search/elsewhere.ts";
import type { SynchronizeOptions } from "./synchronize.ts";

const library = () => import("./index.ts");

export const sequenceType = defineType<SequenceWithEvidence>({
  name: "sequence",
  isAnswer: true,
  summarize: ({ evidence: _, ...result }) => result,
});
const earliestType = defineType<EarliestResult>({ name: "earliest", isAnswer: true, summarize: (result) => result });

const semantics = () =>
  option.choice("`exact`: every start ends in one state. `ternary`: simulation from all X leaves no X.", [
    "exact",
    "ternary",
  ]);
const state = () => option.values("Values that flip-flops or buses of them must end with.");
const maxLength = () => option.optionalCount("The longest sequence of interest.");
const common = () => ({
  only: option.texts("The flip-flops, or buses of them, to ask about. If none is named, all."),
  hold: option.values("Inputs, or buses of them, that keep one value in every cycle."),
  timeout: option.seconds("Seconds after which this stage stops and gives what it has."),
});

function withContext<Options extends { timeout?: number }>(
  options: Options,
  { deadline, progress, limits }: StageContext,
) {
  return { ...options, deadline: deadline.within(options.timeout), progress, limits };
}

function withEvidence(result: SequenceResult | SequenceCheck, netlist: Netlist): SequenceWithEvidence {
  const evidence = async () => {
    const { harnessOf } = await import("@careset/netlist");
    return { harness: () => harnessOf(netlist) };
  };
  return { ...result, evidence };
}

async function search(
  netlist: Netlist,
  homing: boolean,
  given: SynchronizeOptions & { timeout?: number },
  context: StageContext,
): Promise<SequenceWithEvidence> {
  const [{ home, searchInThreads, synchronize }, backend] = await Promise.all([
    import("./synchronize.ts"),
    solverOf(context),
  ]);
  const [{ fork, jobs }, options] = [context, withContext(given, context)];
  if (!fork || jobs < 2) return withEvidence((homing ? home : synchronize)(netlist, backend, options), netlist);
  return withEvidence(await searchInThreads(netlist, homing, backend, options, fork as ForkBound), netlist);
}

async function work(errand: BoundErrand, context: Pick<StageContext, "deadline" | "loadSolver">): Promise<number> {
  return (await import("./search/elsewhere.ts")).proveBound(errand, await solverOf(context), context.deadline);
}

export const syncStage = defineStage({
  name: "sync",
  summary: "Find the shortest input sequence that brings the flip-flops to a known state, or prove that there is none.",
  inputs: { netlist: netlistType },
  output: sequenceType,
  options: () =>
    option.object({
      semantics: semantics(),
      engine: option.choice("`paper` is the published fragment search, which proves no bound and no absence.", [
        "auto",
        "paper",
      ]),
      maxLength: maxLength(),
      seed: option.seed(),
      state: state(),
      ...common(),
      expect: option.expect(["found", "none"]),
    }),
  run: ({ netlist }, options, context) => search(netlist, false, options, context),
  work,
});

export const homeStage = defineStage({
  name: "home",
  summary: "Find the shortest input sequence after which the outputs seen tell the state, or prove that there is none.",
  inputs: { netlist: netlistType },
  output: sequenceType,
  options: () =>
    option.object({
      maxLength: maxLength(),
      seed: option.seed(),
      ...common(),
      expect: option.expect(["found", "none"]),
    }),
  run: ({ netlist }, options, context) => search(netlist, true, options, context),
  work,
});

export const checkSequenceStage = defineStage({
  name: "check-sequence",
  summary: "Tell which flip-flops a given input sequence leaves unknown.",
  inputs: { netlist: netlistType },
  output: sequenceType,
  options: () =>
    option.object({
      sequence: option.oneOrMore("One string of 0, 1 and - for each cycle, over all inputs but the clock."),
      semantics: semantics(),
      state: state(),
      ...common(),
      expect: option.expect(["pass", "fail"]),
    }),
  run: async ({ netlist }, options, context) =>
    withEvidence(
      (await library()).checkSequence(
        netlist,
        [options.sequence].flat(),
        await solverOf(context),
        withContext(options, context),
      ),
      netlist,
    ),
});

export const earliestStage = defineStage({
  name: "earliest",
  summary: "For each flip-flop, find the first cycle at which it can be known, and whether only X-pessimism hides it.",
  inputs: { netlist: netlistType },
  output: earliestType,
  options: () =>
    option.object({
      semantics: semantics(),
      maxLength: maxLength(),
      seed: option.seed(),
      ...common(),
      expect: option.expect(["found", "none"]),
    }),
  run: async ({ netlist }, options, context) =>
    (await library()).findEarliest(netlist, await solverOf(context), withContext(options, context)),
});

export const writeCnfStage = defineStage({
  name: "write-cnf",
  givesWay: true,
  summary: "Write a circuit's conventional CNF in DIMACS, unrolled over some cycles.",
  inputs: { netlist: netlistType },
  output: fileType,
  options: () =>
    option.object({
      file: option.text("The file to write."),
      cycles: option.count("The number of blocks.", 1, 1),
      strike: option.count("In so many of the first cycles, strike out the signals that an unknown start leaves X.", 0),
      outputs: option.flag("With flip-flops, also encode the gates that only outputs need."),
    }),
  paths: writesFile,
  async run({ netlist }, options, { files, limits }) {
    checkLimit(limits, "frames", options.cycles, {});
    checkLimit(limits, "gates", options.cycles * netlist.gates.length, { file: netlist.file });
    const formula = (await import("./paper/formula.ts")).conventionalFormula(netlist, options);
    const { variables, clauses, literals } = formula;
    return { file: files.write(options.file, formula.toDimacs()), variables, clauses, literals };
  },
});

export const sequencePlugin = definePlugin({
  name: "sequence",
  stages: [syncStage, homeStage, checkSequenceStage, earliestStage, writeCnfStage],
});
