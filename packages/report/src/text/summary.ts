import { counted } from "@careset/core";
import type { EarliestResult, SequenceCheck, SequenceResult } from "@careset/sequence";
import type { CertificateCheck, Consistency, EngineReport, Verdict } from "@careset/verify";
import { checkPassage } from "./certificate.ts";
import { earliestPassage, sequencePassage } from "./sequence.ts";
import { labelled, type Passage, type Style, shortened } from "./style.ts";
import { consistencyPassage, enginePassage, verdictPassage } from "./verdict.ts";

/** A stage's summary as text, by the name of its type. Types that we do not know are shown field by field. */
export function summaryPassage(type: string, summary: { readonly status?: string }, style: Style): Passage {
  if ("observed" in summary && "expected" in summary) {
    const { observed, expected, ...fields } = summary;
    const { headline, lines } = summaryPassage(type, { ...fields, status: String(observed) }, style);
    return { status: summary.status, headline: `expected ${expected}, and got ${observed}: ${headline}`, lines };
  }
  if (!("solvers" in summary && summary.solvers)) return ownPassage(type, summary, style);
  const { solvers, ...fields } = summary;
  const { lines, ...passage } = ownPassage(type, fields, style);
  const end = lines.includes("") ? lines.indexOf("") : lines.length;
  return { ...passage, lines: lines.toSpliced(end, 0, labelled("solver", solverPhrase(solvers))) };
}

export function solverPhrase(solvers: object): string {
  const phrases = Object.entries(solvers).map(([name, calls]) => `${name}, ${counted(calls, "call")}`);
  return phrases.join("; ") || "none was needed";
}

function ownPassage(type: string, summary: { readonly status?: string }, style: Style): Passage {
  if (type === "verdict" || (type === "problem" && summary.status)) return verdictPassage(summary as Verdict, style);
  if (type === "certificate-check") return checkPassage(summary as CertificateCheck);
  if (type === "sequence") return sequencePassage(summary as SequenceResult | SequenceCheck, style);
  if (type === "earliest") return earliestPassage(summary as EarliestResult);
  if (type === "problem" && "proved" in summary) return enginePassage(summary as EngineReport);
  if (type === "consistency") return consistencyPassage(summary as Consistency);
  const { status, ...fields } = summary;
  const shown = Object.entries(fields).filter(([, value]) => value !== undefined);
  const phrases = shown.map(
    ([key, value]) => `${key} ${shortened(typeof value === "string" ? value : JSON.stringify(value), 200)}`,
  );
  return { status, headline: phrases.join(", "), lines: [] };
}
