import { Deadline } from "@careset/core";
import type { Net } from "@careset/netlist";
import { type Problem, type Refutation, workOfEngines } from "../../problem/problem.ts";
import type { Site, Suspects } from "../../problem/result.ts";
import type { Examiner } from "../examiner.ts";
import { type Ranked, rankSuspects } from "../suspects.ts";
import { Diagnosis } from "./diagnosis.ts";
import { Sites } from "./sites.ts";

export interface SuspectOptions {
  /** About how many gates may be evaluated. More work tries more vectors, and ranks better. */
  readonly work?: number;
  readonly most?: number;
  /** Gives the text of a source line. */
  readonly lineOf?: (file: string, line: number) => string | undefined;
  readonly deadline?: Deadline;
  /** A shard has not seen all obligations. */
  readonly shard?: string;
}

/** What a list of suspects was made from, for a repair that goes on from there and for the drawing. */
export interface Inquiry {
  readonly problem: Problem;
  readonly refutations: readonly Refutation[];
  readonly roots: readonly Net[];
  /** By simulation alone. */
  rank(): Ranked;
  readonly options: SuspectOptions;
}

export const inquiries = new WeakMap<Suspects, Inquiry>();
export const netsOfSuspects = new WeakMap<Site, readonly Net[]>();

/** A diagnosis may take this much work, and so much for each gate or cube, which is a share of what reading them took. */
const [LEAST_SECONDS, SECONDS_PER_PART] = [0.012, 1e-6];
/** RTL takes so many times as long to read. */
const RTL_FACTOR = 3;
/** And this share of the engines' work. */
const SHARE = 0.1;
/** What setting it up takes for each. */
const SET_UP_SECONDS = 2e-6;
const MOST_LISTED = 200;

/** Ranks suspects by simulation, and proves single fixes as far as a small budget goes. */
export function findSuspects(
  problem: Problem,
  examiner: Examiner,
  refutations: readonly Refutation[],
  options: SuspectOptions,
): Suspects {
  const { subject, goals, engines, cubes } = problem;
  const probes = refutations.map(({ goal }) => examiner.probeOf(goals[goal].check));
  const roots = probes.flatMap((probe) => ("net" in probe ? probe.net : []));
  let ranked: Ranked | undefined;
  const rank = (): Ranked => (ranked ??= rankSuspects(problem, examiner, refutations, options));
  const inquiry = { problem, refutations, roots, options, rank };
  const size = subject.netlist.gates.length + (subject.form === "system" ? (cubes.rows * cubes.columns) / 8 : 0);
  const isRtl = subject.netlist.readBy || (subject.form === "circuit" && subject.spec.readBy);
  const worked = engines.reduce((sum, report) => sum + (workOfEngines.get(report) ?? 0), 0);
  const seconds = (isRtl ? RTL_FACTOR : 1) * (LEAST_SECONDS + SECONDS_PER_PART * size) + SHARE * worked;
  const sites = new Sites(subject.netlist, roots);
  if (!isDiagnosable(inquiry) || SET_UP_SECONDS * size > seconds) return describeSuspects(inquiry, sites);
  const { deadline = new Deadline() } = options;
  const diagnosis = new Diagnosis(problem, refutations, sites, { deadline: deadline.withinWork(0.8 * seconds) });
  diagnosis.prove();
  diagnosis.means = { deadline: deadline.withinWork(0.2 * seconds) };
  return describeSuspects(inquiry, sites, diagnosis);
}

/** No gate mends an initial value, and a register without a partner may hold anything. */
export function isDiagnosable({ problem: { subject }, roots, refutations, options }: Inquiry): boolean {
  return (
    roots.length === refutations.length &&
    options.shard === undefined &&
    (subject.form === "system" || subject.unpaired.length === 0)
  );
}

/** One entry for the nets of each line or cell, under the first that has a name. */
export function grouped<Score extends { readonly net: Net }>(
  sites: Sites,
  scores: readonly Score[],
  { lineOf }: SuspectOptions,
  most: number,
): (Site & Omit<Score, "net">)[] {
  const groups = new Map<string, Score[]>();
  for (const score of scores)
    if (!groups.get(sites.groupOf(score.net))?.push(score)) groups.set(sites.groupOf(score.net), [score]);
  return [...groups.values()].slice(0, most).map((members) => {
    const [{ net: first, ...score }] = members;
    const nets = members.map(({ net }) => net);
    const site = sites.describe(
      sites.nameOf(first) || sites.buffers.has(first) ? first : (nets.find((net) => sites.nameOf(net)) ?? first),
    );
    const names = [...new Set(nets.flatMap((net) => sites.nameOf(net) ?? []))];
    const entry = {
      ...site,
      nets: names,
      text: site.file && site.line ? lineOf?.(site.file, site.line) : undefined,
      ...score,
    };
    netsOfSuspects.set(
      entry,
      nets.map((net) => sites.sourceOf(net)),
    );
    return entry;
  });
}

export function describeSuspects(inquiry: Inquiry, sites: Sites, diagnosis?: Diagnosis, repaired?: Net): Suspects {
  const { options } = inquiry;
  const { most = 5 } = options;
  const found = (diagnosis?.candidates ?? []).sort((a, b) => Number(b.net === repaired) - Number(a.net === repaired));
  const isEnough = diagnosis?.isComplete && found.length > 0 && sites.netlist.blocks.length === 1;
  const ranked = isEnough ? { vectors: diagnosis.samples.failing, gates: [], blocks: [] } : inquiry.rank();
  const fixes = found.map(({ net, isProved }) => ({ net, mends: ranked.vectors, breaks: 0, proved: isProved }));
  const proved = fixes.filter((fix) => fix.proved);
  const isNone = diagnosis?.isComplete && found.length === 0;
  const guessed = diagnosis?.isComplete && !isNone ? [] : ranked.gates.map((gate) => ({ ...gate, proved: false }));
  const together = isNone
    ? diagnosis
        .together()
        .flat()
        .map((net) => ({ net }))
    : [];
  // A line is marked as proved only for the nets that are.
  const lines = new Set(proved.map(({ net }) => sites.groupOf(net)));
  const others = [...fixes, ...guessed].filter(({ net }) => !lines.has(sites.groupOf(net)));
  const suspects: Suspects = {
    vectors: ranked.vectors,
    gates: grouped(sites, [...proved, ...others], options, most),
    blocks: ranked.blocks,
    singleFix: proved.length > 0 ? "proved" : isNone ? "none" : "unknown",
    singleFixes:
      proved.length > 0
        ? grouped(
            sites,
            proved.map(({ net }) => ({ net })),
            {},
            MOST_LISTED,
          )
        : undefined,
    together: together.length > 0 ? grouped(sites, together, options, MOST_LISTED) : undefined,
  };
  inquiries.set(suspects, inquiry);
  return suspects;
}
