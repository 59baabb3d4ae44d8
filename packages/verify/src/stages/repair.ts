import { sourceOf } from "@careset/core";
import { formatOfFile, netlistType } from "@careset/netlist/stages";
import { defineStage, option } from "@careset/pipeline";
import { solverOf } from "@careset/sat/stages";
import { expectation, timeout, verdictType, withEvidenceOf } from "./types.ts";

export const repairStage = defineStage({
  name: "repair",
  givesWay: true,
  summary: "After a failure, find a small patch at a proved suspect, verify the patched design, and write it.",
  inputs: { verdict: verdictType },
  output: verdictType,
  options: () =>
    option.object({
      file: option.text("The file to write: BLIF, BENCH, AIGER or Verilog, by its extension."),
      timeout: timeout(),
      expect: expectation(),
    }),
  paths({ file }) {
    formatOfFile(file);
    return { writes: [file] };
  },
  async run({ verdict }, { file, timeout: seconds }, context) {
    if (verdict.status !== "fail") return { ...verdict };
    const [{ repair }, { writeNetlist }] = await Promise.all([import("../repair.ts"), import("@careset/netlist")]);
    let content: string | Uint8Array = "";
    const repaired = await repair(verdict, {
      backend: await solverOf(context),
      deadline: context.deadline.within(seconds),
      reread(patched) {
        content = writeNetlist(patched, formatOfFile(file));
        return context.read(netlistType, [
          typeof content === "string" ? sourceOf(content, file) : { file, bytes: content },
        ]);
      },
      keep: () => context.files.write(file, content),
    });
    if (repaired.repair?.file && verdict.ties) context.warn("the tied inputs are constants in this file", { file });
    return withEvidenceOf(repaired, verdict);
  },
});
