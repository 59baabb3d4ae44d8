import type { EarliestResult, SequenceCheck, SequenceResult } from "@careset/sequence";
import type { Evidence, Verdict } from "@careset/verify";
import { type Content, Markup, markup } from "../markup.ts";
import { earliestPassage, sequenceHeadline } from "../text/sequence.ts";
import { formatSeconds } from "../text/style.ts";
import { solverPhrase } from "../text/summary.ts";
import { verdictHeadline } from "../text/verdict.ts";
import { SCRIPT, STYLE } from "./assets.ts";
import { drawGraph } from "./graph.ts";
import { note, section } from "./parts.ts";
import { earliestSections, sequenceSections } from "./sequence.ts";
import { verdictSections } from "./verdict.ts";

export interface StageTiming {
  readonly id: string;
  readonly use: string;
  readonly in: Readonly<Record<string, string>>;
  readonly seconds: number;
  readonly summary?: object;
}

export function verdictPage(verdict: Verdict, evidence: Evidence, stages: readonly StageTiming[]): string {
  return page(verdict.status, verdictHeadline(verdict), verdictSections(verdict, evidence), stages);
}

export function sequencePage(
  result: SequenceResult | SequenceCheck | EarliestResult,
  stages: readonly StageTiming[],
): string {
  if (result.kind === "earliest")
    return page(result.status, earliestPassage(result).headline, earliestSections(result), stages);
  return page(result.status, sequenceHeadline(result), sequenceSections(result), stages);
}

/** One file that asks the network for nothing, and whose policy forbids that anyway. */
function page(status: string, headline: string, body: Content, stages: readonly StageTiming[]): string {
  const boxes = stages.map(({ id, use, seconds, in: wires }) => ({
    title: id,
    caption: `${use} · ${formatSeconds(seconds)}`,
    from: Object.values(wires).map((feeder) => stages.findIndex((other) => other.id === feeder)),
  }));
  const solvers = stages.flatMap(({ id, summary = {} }) =>
    "solvers" in summary ? note(`Solver for ${id}: ${solverPhrase(Object(summary.solvers))}.`) : [],
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,"><title>${status}: ${headline}</title><style>${new Markup(STYLE)}</style></head><body>
<header><span class="badge ${status}">${status}</span><h1>${headline}</h1><button id="theme" type="button">Light / dark</button></header>
<main>${body}${boxes.length > 0 && section("Pipeline", drawGraph("The stages that ran", boxes), solvers)}</main>
<script>${new Markup(SCRIPT)}</script></body></html>
`.text;
}
