import { PipelineBuilder } from "@careset/pipeline";
import { COMPARINGS, METHODS, repairStage, verifyStage } from "@careset/verify/stages";
import { stageOutcome, summaryOutcome } from "../outcome.ts";
import { asksForBatch, batchFlags } from "./batch-flags.ts";
import { choice, defineCommand, pluginFlag, runBuilt, runFlags, seedFlag, text } from "./command.ts";
import { addDesigns, problemFlags } from "./problem-flags.ts";
import { addReports, reportFlags } from "./report-flags.ts";

export const verifyCommand = defineCommand<{ spec: string; impl: string }>()({
  usage: "verify <spec> <impl>",
  summary: "Prove that a circuit meets its specification wherever that cares, or show an input where it does not",
  operands: { spec: "The specification: a PLA or a netlist", impl: "The circuit to check" },
  flags: {
    method: choice("method", "The chain of engines", METHODS),
    ...problemFlags,
    compare: choice("comparison", "With registers, what to compare", COMPARINGS),
    "all-outputs": { type: "boolean", describe: "After one output fails, decide all others however long it takes" },
    strict: {
      type: "boolean",
      describe: "Answer 'unknown' where a simulator and synthesis may read the RTL differently",
    },
    certificate: text("A folder in which a pass leaves a proof, for 'pipeline check-certificate'"),
    repair: {
      ...text("After a failure, write the circuit with a small verified patch to this file"),
      conflicts: ["shard", "shards"],
    },
    expect: choice("status", "Exit with 0 on this answer, and with 1 on the other", ["pass", "fail"]),
    ...reportFlags,
    shard: { ...text("Check only share I of N, as I/N, for 'pipeline merge'"), conflicts: ["shards", "expect"] },
    ...batchFlags,
    ...seedFlag,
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
    const builder = new PipelineBuilder();
    const { designs, shape } = addDesigns(builder, args);
    const options = {
      ...shape,
      method: args.method,
      certificate: args.certificate,
      compare: args.compare,
      allOutputs: args["all-outputs"],
      strict: args.strict,
      seed: args.seed,
      expect: args.expect,
    };
    const checked = builder.add("check", verifyStage, designs, { ...options, shard: args.shard });
    const { repair: file, expect } = args;
    const verdict =
      file === undefined ? checked : builder.add("repair", repairStage, { verdict: checked }, { file, expect });
    const answer = file === undefined ? "check" : "repair";
    if (!asksForBatch(args)) {
      addReports(builder, verdict, args);
      return stageOutcome(await runBuilt(builder, args, session), answer, { counterexamples: [] });
    }
    addReports(builder, verdict, { ...args, junit: undefined });
    const [{ runBatch }, { batchOutcome }] = await Promise.all([
      import("../batch/batch.ts"),
      import("../batch/summary.ts"),
    ]);
    const rows = await runBatch([builder.build({ plugins: args.plugin })], args, session);
    const check = rows[0].stages.find(({ id }) => id === answer);
    return check ? summaryOutcome(check.type, check.summary) : batchOutcome(rows);
  },
});
