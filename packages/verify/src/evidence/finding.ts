import type { OutputReport, StartReport, Verdict } from "../problem/result.ts";
import type { Finding, Start } from "../problem/sequential.ts";
import type { CircuitSubject } from "../problem/subject.ts";
import type { SuspectOptions } from "./diagnosis/report.ts";
import { suspectsOfTrace } from "./diagnosis/trace.ts";
import { replayRun } from "./replay-run.ts";
import { describeRegisters } from "./verdict.ts";

/**
 * The verdict of comparing registers, overruled by what comparing outputs has found. A shard keeps its list of checks,
 * so that it still merges with the others.
 */
export function withFinding(
  byRegisters: Verdict,
  subject: CircuitSubject,
  finding: Finding,
  seconds: number,
  options: SuspectOptions,
): Verdict {
  const isShard = options.shard !== undefined;
  const { status, start, runs, omitted } = finding;
  const levelsOf = ({ resets }: Start): Record<string, 0 | 1> =>
    Object.fromEntries(
      [...resets].map(([input, level]) => [
        subject.netlist.inputs[subject.sources.indexOf(input)]?.name ?? subject.inputNames[input],
        level,
      ]),
    );
  const reset = { kind: "reset", inputs: levelsOf(start), cycles: start.cycles, guessed: start.isGuessed } as const;
  const startReport: StartReport = {
    ...(start.cycles > 0 ? reset : { kind: "initial" }),
    assumedEqual: finding.assumedEqual,
  };
  const outputs = byRegisters.outputs
    .filter((_, check) => isShard || subject.comparisons[check].kind.startsWith("output"))
    .map(({ name, obligations }, check): OutputReport => {
      if (runs.some((run) => run.check === check)) return { name, status: "fail", obligations, open: 0 };
      const open = status === "pass" || finding.othersPass ? 0 : obligations;
      return { name, status: obligations === 0 ? "free" : open > 0 ? "unknown" : "pass", obligations, open };
    });
  const [total, open] = (["obligations", "open"] as const).map((field) =>
    outputs.reduce((sum, output) => sum + output[field], 0),
  );
  const report = {
    name: finding.method,
    proved: Math.max(0, total - open - runs.length),
    refuted: runs.length,
    open,
    seconds,
    statistics: { depth: finding.depth },
  };
  const { merged: groups, unpaired } = finding;
  const counterexamples = runs.map((run) => replayRun(subject, finding, run));
  // Where every register has its partner, the gates that part them are the ones to look at.
  const paired = subject.unpaired.length === 0 ? byRegisters.suspects : undefined;
  return {
    ...byRegisters,
    status,
    compared: "outputs",
    start: startReport,
    suggestedReset: omitted && levelsOf(omitted),
    depth: status === "unknown" ? finding.depth : undefined,
    unsettled: finding.restsOn?.map((index) => subject.spec.registers[index].name),
    pairing: {
      ...byRegisters.pairing,
      registers: describeRegisters(status === "fail" ? subject : { ...subject, groups, unpaired }),
    },
    obligations: { total, open },
    outputs,
    counterexamples,
    suspects: status === "fail" ? (paired ?? suspectsOfTrace(subject.netlist, counterexamples[0], options)) : undefined,
    engines: [report],
    stopped: finding.stopped,
  };
}
