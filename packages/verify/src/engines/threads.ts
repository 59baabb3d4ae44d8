import { BitMatrix, range } from "@careset/core";
import { Aig } from "@careset/netlist";
import { joined } from "../problem/parts.ts";
import { openCount, openGoals, type Problem } from "../problem/problem.ts";
import { type Shard, takeShare } from "../problem/shard.ts";

/**
 * One thread's part of a problem: some of its obligations, or with `slice`, all of them on some of the input vectors.
 * With `isFresh` it is for the first links of a chain, and otherwise for the rest.
 */
export type Share = Problem & { readonly slice?: Shard; readonly isCircuit?: boolean; readonly isFresh?: boolean };

/** A share as it crosses to another thread: without its subject, which no engine of a chain reads, and as plain data. */
export type Parcel = Omit<Share, "subject">;

/** Runs the rest of a chain on a parcel in another thread. Gives nothing if it was stopped before it could answer. */
export type Fork = (parcel: Parcel) => Promise<Parcel | undefined>;

/** Copying between threads drops prototypes. */
export function unpack(parcel: Parcel): Parcel {
  const revived = <T extends object>(value: T, { prototype }: { prototype: T }): T =>
    Object.setPrototypeOf(value, prototype);
  for (const { aig } of [parcel, ...parcel.refutations]) revived(aig, Aig);
  return { ...parcel, cubes: revived(parcel.cubes, BitMatrix), open: revived(parcel.open, BitMatrix) };
}

type Here = (share: Share) => Promise<Problem>;

function withGoals(problem: Share, kept: readonly number[]): Share {
  const [isKept, open] = [new Set(kept), problem.open.clone()];
  for (const goal of openGoals(problem)) if (!isKept.has(goal)) open.clearColumn(goal);
  return { ...problem, open };
}

/** Neighbouring outputs share most of their logic, so a thread gets a run of them. */
function takeRun(problem: Share, { index, count }: Shard): Share {
  return withGoals(
    problem,
    openGoals(problem).filter((_, at, { length }) => Math.floor((at * count) / length) === index - 1),
  );
}

/** Deals the work out to some threads, this one among them. An obligation stays open if any of them leaves it open. */
export async function shareOut(
  problem: Share,
  by: "obligations" | "outputs" | "vectors",
  { jobs, fork }: { jobs: number; fork: Fork },
  here: Here,
): Promise<Problem> {
  const whole = { ...problem, engines: [] };
  const shares = range(jobs).map((job): Share => {
    const slice = { index: job + 1, count: jobs };
    if (by === "outputs") return takeRun(whole, slice);
    return by === "vectors" ? { ...whole, open: whole.open.clone(), slice } : takeShare(whole, slice);
  });
  return (await runShares(problem, shares, fork, here)).merged;
}

/** Gives each run of goals a thread for the first links, and keeps what they make of the graph. */
export async function shareRuns(problem: Share, runs: readonly number[][], fork: Fork, here: Here): Promise<Problem> {
  const shares = runs.map((run) => withGoals({ ...problem, engines: [], isFresh: true }, run));
  const { merged, results } = await runShares(problem, shares, fork, here);
  return { ...merged, ...joined(problem, results) };
}

async function runShares(
  problem: Share,
  shares: readonly Share[],
  fork: Fork,
  here: Here,
): Promise<{ merged: Problem; results: Parcel[] }> {
  const started = performance.now();
  const elsewhere = shares
    .slice(1)
    .map(({ subject: _, ...parcel }) => fork(parcel).then((answer) => (answer ? unpack(answer) : parcel)));
  // This thread's share runs to its end before anything is awaited, so the others must be under way first.
  const results = await Promise.all([
    ...elsewhere,
    new Promise((resolve) => setTimeout(resolve)).then(() => here(shares[0])),
  ]);
  const open = new BitMatrix(problem.open.rows, problem.open.columns);
  for (const result of results) for (let at = 0; at < open.words.length; at++) open.words[at] |= result.open.words[at];
  const checkOf = (goal: number): number => problem.goals[goal].check;
  // The earliest share has the last word, as it would have the first in one thread.
  const firsts = new Map(
    [...results.slice(0, -1).reverse(), ...results.slice(-1)]
      .flatMap(({ refutations }) => refutations)
      .map((refutation) => [checkOf(refutation.goal), refutation]),
  );
  let dropped = 0;
  for (const goal of problem.goals.keys()) {
    if (!firsts.has(checkOf(goal))) continue;
    dropped += problem.open.countColumn(goal);
    open.clearColumn(goal);
  }
  const reports = results.flatMap(({ engines }) => engines);
  const report = {
    name: [...new Set(reports.map(({ name }) => name))].join(" + "),
    proved: openCount(problem) - dropped - openCount({ open }),
    refuted: firsts.size - problem.refutations.length,
    open: openCount({ open }),
    seconds: (performance.now() - started) / 1000,
    statistics: { threads: shares.length },
  };
  const merged = {
    ...problem,
    open,
    refutations: [...firsts.values()],
    engines: [...problem.engines, report],
    stopped: results.findLast(({ stopped }) => stopped)?.stopped,
  };
  return { merged, results };
}
