import { readNetlistStage } from "@careset/netlist/stages";
import { PipelineBuilder } from "@careset/pipeline";
import { COMPARINGS, METHODS, readSpecStage, verifyStage } from "@careset/verify/stages";
import { stageOutcome, summaryOutcome } from "../outcome.ts";
import { asksForBatch, batchFlags } from "./batch-flags.ts";
import { choice, defineCommand, list, namedValues, number, pluginFlag, runBuilt, runFlags, text } from "./command.ts";
import { designFlags, designFrom } from "./design-flags.ts";
import { addReports, reportFlags } from "./report-flags.ts";

export const verifyCommand = defineCommand<{ spec: string; impl: string }>()({
  usage: "verify <spec> <impl>",
  summary: "Prove that a circuit meets its specification wherever that cares, or show an input where it does not",
  operands: { spec: "The specification: a PLA or a netlist", impl: "The circuit to check" },
  flags: {
    method: choice("method", "The chain of engines", METHODS),
    match: choice("match rule", "How to pair ports", ["auto", "name", "position"]),
    compare: choice("comparison", "With registers, what to compare", COMPARINGS),
    reset: list("A reset input, as NAME, NAME=0 or NAME=1; without it, the reset is guessed"),
    "reset-cycles": number("reset-cycles", "Hold the reset for this many cycles", 1),
    "all-outputs": { type: "boolean", describe: "After one output fails, decide all others however long it takes" },
    strict: {
      type: "boolean",
      describe: "Answer 'unknown' where a simulator and synthesis may read the RTL differently",
    },
    care: text("A circuit or PLA over the inputs: only inputs on which its outputs are 1 matter"),
    ...designFlags,
    "impl-top": text("The circuit's top, where it is not the specification's"),
    expect: choice("status", "Exit with 0 on this answer, and with 1 on the other", ["pass", "fail"]),
    ...reportFlags,
    shard: { ...text("Check only share I of N, as I/N, for 'pipeline merge'"), conflicts: ["shards", "expect"] },
    ...batchFlags,
    ...runFlags,
    ...pluginFlag,
  },
  examples: [
    ["verify decoder.pla decoder.blif", "Check a netlist against a PLA"],
    ["verify rtl.v gates.v -l cells.lib", "Check what synthesis made against the RTL"],
    ["verify spec.pla.gz impl.bench --match position", "Pair ports by their order"],
    ["verify spec.pla impl.blif --timeout 60 --json", "Give up after a minute, and answer in JSON"],
  ],
  async run(args, session) {
    const { method, match } = args;
    const builder = new PipelineBuilder();
    // A tie or a parameter may belong to either side, so the stage that has both judges it.
    const { tie, ...reading } = { ...designFrom(args.spec, args), sharedParameters: args.param && true };
    const spec = builder.add("spec", readSpecStage, {}, reading);
    const care = args.care === undefined ? undefined : builder.add("care", readSpecStage, {}, { file: args.care });
    const netlist = builder.add(
      "impl",
      readNetlistStage,
      {},
      { ...reading, file: args.impl, top: args["impl-top"] ?? args.top },
    );
    const reset = args.reset && namedValues("reset", args.reset, "auto");
    const options = {
      method,
      match,
      tie,
      compare: args.compare,
      reset,
      resetCycles: args["reset-cycles"],
      allOutputs: args["all-outputs"],
      strict: args.strict,
      expect: args.expect,
    };
    const verdict = builder.add("check", verifyStage, { spec, netlist, care }, { ...options, shard: args.shard });
    if (!asksForBatch(args)) {
      addReports(builder, verdict, args);
      return stageOutcome(await runBuilt(builder, args, session), "check", { counterexamples: [] });
    }
    addReports(builder, verdict, { ...args, junit: undefined });
    const [{ runBatch }, { batchOutcome }] = await Promise.all([
      import("../batch/batch.ts"),
      import("../batch/summary.ts"),
    ]);
    const rows = await runBatch([builder.build({ plugins: args.plugin })], args, session);
    const check = rows[0].stages.find(({ id }) => id === "check");
    return check ? summaryOutcome(check.type, check.summary) : batchOutcome(rows);
  },
});
