import { InputError } from "@careset/core";
import { readNetlistStage } from "@careset/netlist/stages";
import { PipelineBuilder } from "@careset/pipeline";
import { htmlStage, junitStage } from "@careset/report/stages";
import { checkSequenceStage, earliestStage, homeStage, syncStage } from "@careset/sequence/stages";
import { stageOutcome } from "../outcome.ts";
import {
  choice,
  defineCommand,
  list,
  namedValues,
  number,
  pluginFlag,
  runBuilt,
  runFlags,
  seedFlag,
  text,
} from "./command.ts";
import { designFlags, designFrom } from "./design-flags.ts";
import { addReports, reportFlags } from "./report-flags.ts";

const atCommas = (words?: readonly string[]): string[] | undefined =>
  words?.flatMap((word) => word.split(",")).map((word) => word.trim());

/** For each question, the flags that mean nothing with it. */
const CONFLICTS = {
  check: ["homing", "earliest", "engine", "max-length", "expect"],
  homing: ["earliest", "engine", "state"],
  earliest: ["engine", "state", "vcd", "testbench"],
} as const;

export const syncCommand = defineCommand<{ circuit: string }>()({
  usage: "sync <circuit>",
  summary: "Find the shortest input sequence that brings a circuit to a known state, or prove that there is none",
  operands: { circuit: "A sequential circuit" },
  flags: {
    semantics: choice("semantics", "What 'known' means", ["exact", "ternary"]),
    "max-length": number("max-length", "The longest sequence of interest", 0),
    engine: choice("engine", "The search method", ["auto", "paper"]),
    only: list("Ask only about these flip-flops or buses"),
    state: list("End with these values, as NAME=VALUE"),
    hold: list("Keep these inputs fixed, as NAME=VALUE"),
    check: text("Check this sequence, with commas between its cycles (as --check=-1,01 if it starts with a dash)"),
    homing: { type: "boolean", describe: "Find a sequence after which the outputs seen tell the state" },
    earliest: { type: "boolean", describe: "For each flip-flop, find the first cycle at which it can be known" },
    ...designFlags,
    expect: choice("status", "Exit with 0 on this answer, and with 1 on the other", ["found", "none"]),
    ...reportFlags,
    ...seedFlag,
    ...runFlags,
    ...pluginFlag,
  },
  examples: [
    ["sync core.bench", "Find the shortest sequence"],
    ["sync core.blif --hold rst=0", "Can it recover without its reset?"],
    ["sync core.blif --earliest", "Why is my simulation stuck at X?"],
    ["sync core.blif --check 01-,001 --semantics ternary", "What does this sequence leave unknown?"],
  ],
  async run(args, session) {
    for (const [flag, others] of Object.entries(CONFLICTS)) {
      const clash = args[flag as keyof typeof CONFLICTS] && others.find((other) => args[other]);
      if (clash) throw new InputError(`--${flag} and --${clash} do not go together`);
    }
    const { semantics, engine, "max-length": maxLength } = args;
    if (args.homing && semantics === "ternary")
      throw new InputError("a homing sequence is defined under exact semantics only");
    const common = { only: atCommas(args.only), hold: namedValues("hold", atCommas(args.hold)) };
    const state = namedValues("state", atCommas(args.state));
    const builder = new PipelineBuilder();
    const netlist = builder.add("circuit", readNetlistStage, {}, designFrom(args.circuit, args));
    const search = { ...common, maxLength, seed: args.seed, expect: args.expect };
    if (args.earliest) {
      const result = builder.add("sync", earliestStage, { netlist }, { ...search, semantics });
      if (args.junit) builder.add("junit", junitStage, { result }, { file: args.junit });
      if (args.html) builder.add("html", htmlStage, { result }, { file: args.html });
    } else if (args.check !== undefined) {
      const sequence = atCommas([args.check]) ?? [];
      addReports(
        builder,
        builder.add("sync", checkSequenceStage, { netlist }, { ...common, semantics, state, sequence }),
        args,
      );
    } else if (args.homing) addReports(builder, builder.add("sync", homeStage, { netlist }, search), args);
    else
      addReports(builder, builder.add("sync", syncStage, { netlist }, { ...search, semantics, engine, state }), args);
    return stageOutcome(await runBuilt(builder, args, session), "sync", {
      semantics: semantics ?? "exact",
      lowerBound: 1,
    });
  },
});
