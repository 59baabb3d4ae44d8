import { summarizeSystem } from "@careset/isf/stages";
import type { Netlist } from "@careset/netlist";
import { summarizeNetlist } from "@careset/netlist/stages";
import { defineType, option, type StageContext } from "@careset/pipeline";
import type { EngineOptions } from "../engines/ledger.ts";
import type { Problem } from "../problem/problem.ts";
import type { Verdict, VerdictWithEvidence } from "../problem/result.ts";
import type { Spec } from "../problem/subject.ts";

export const library = () => import("../index.ts");

export const specType = defineType<Spec>({
  name: "spec",
  from: { pla: (system: Spec) => system, netlist: (netlist: Spec) => netlist },
  summarize: (spec) => (spec.form === "system" ? summarizeSystem(spec) : summarizeNetlist(spec)),
});

export const problemType = defineType<Problem>({
  name: "problem",
  isAnswer: true,
  summarize: ({ engines, open }) => engines.at(-1) ?? { open: open.count() },
  conclude: async (problem) => (await import("../evidence/verdict.ts")).conclude(problem),
});

export const verdictType = defineType<VerdictWithEvidence>({
  name: "verdict",
  isAnswer: true,
  concludes: "problem",
  summarize: ({ evidence: _, ...verdict }) => verdict,
});

export const timeout = () => option.seconds("Seconds after which this stage stops and leaves the rest open.");

/** A stage's options, with what the runner lends. */
export function withEffort<Options extends { timeout?: number }>(
  options: Options,
  { deadline, progress }: StageContext,
): Options & EngineOptions {
  return { ...options, deadline: deadline.within(options.timeout), progress };
}

const netlists = new WeakMap<VerdictWithEvidence["evidence"], Netlist>();

export function withEvidence(verdict: Verdict, netlist: Netlist): VerdictWithEvidence {
  const evidence = async () => (await import("../evidence/evidence.ts")).evidenceFor(netlist, verdict);
  netlists.set(evidence, netlist);
  return { ...verdict, evidence };
}

/** For a verdict that adds to an earlier one. */
export function withEvidenceOf(verdict: Verdict, { evidence }: VerdictWithEvidence): VerdictWithEvidence {
  const netlist = netlists.get(evidence);
  return netlist ? withEvidence(verdict, netlist) : { ...verdict, evidence };
}

export const expectation = () => option.expect(["pass", "fail"]);
