import { readNetlistStage } from "@careset/netlist/stages";
import type { PipelineBuilder } from "@careset/pipeline";
import { readSpecStage } from "@careset/verify/stages";
import type { InferredOptionTypes } from "yargs";
import { choice, list, namedValues, number, text } from "./command.ts";
import { designFlags, designFrom } from "./design-flags.ts";

/** The flags that say what is to be proved of two designs. */
export const problemFlags = {
  match: choice("match rule", "How to pair ports", ["auto", "name", "position"]),
  reset: list("A reset input, as NAME, NAME=0 or NAME=1; without it, the reset is guessed"),
  "reset-cycles": number("reset-cycles", "Hold the reset for this many cycles", 1),
  care: text("A circuit or PLA over the inputs: only inputs on which its outputs are 1 matter"),
  ...designFlags,
  "impl-top": text("The circuit's top, where it is not the specification's"),
};

/** Adds the stages that read the designs. `shape` holds the options for the stage that has both. */
export function addDesigns(
  builder: PipelineBuilder,
  args: InferredOptionTypes<typeof problemFlags> & { spec: string; impl: string },
) {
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
  return {
    designs: { spec, netlist, care },
    shape: { match: args.match, tie, reset, resetCycles: args["reset-cycles"] },
  };
}
