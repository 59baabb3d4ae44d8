import type { CodeKind } from "@careset/cnf";
import { Deadline } from "@careset/core";
import type { Backend } from "@careset/sat";
import { exhaustSlice, hasLongExhaustion, simulateExhaustively } from "./engines/exhaust.ts";
import { justifyCubes } from "./engines/justify.ts";
import type { EngineOptions } from "./engines/ledger.ts";
import { simulateCubes } from "./engines/simulate.ts";
import { splitCubes } from "./engines/split.ts";
import type { SweepOptions } from "./engines/sweep.ts";
import type { Fork, Share } from "./engines/threads.ts";
import type { Method } from "./methods.ts";
import { openCount, openGoals, type Problem, type Refutation } from "./problem/problem.ts";

export interface ChainOptions extends EngineOptions {
  readonly method?: Method;
  /** Called only if cheaper engines leave something open, since many problems never need a solver. */
  readonly solver: () => Backend | Promise<Backend>;
  /** With both of these, long work on many cubes or vectors is shared among threads. */
  readonly jobs?: number;
  readonly fork?: Fork;
}

type Link = (problem: Problem, options: ChainOptions) => Problem | Promise<Problem>;

/** In gates times blocks of 1,024 vectors: about the time that it takes to load a solver. */
const QUICK_WORK = 4e6;
const JUSTIFY_CONFLICTS = 200_000;
/** Where all inputs can be tried in seconds, hard pairs of nodes are not worth much search. */
const FEW_INPUTS = 28;
/** The share of exclusive ors without a twin from which adders are aligned before the first sweep. */
const PLAINLY_REORDERED = 0.25;
const [FEW_SIGNS, SIGN_CONFLICTS] = [4, 200_000];
const VERY_FEW_INPUTS = 20;
/** Work that ends sooner would not repay starting a thread. */
const ALONE_SECONDS = 0.4;
/** A design is dealt out in parts from the first size on, and from the second if it has sums to align. */
const [NODES_FOR_PARTS, NODES_FOR_SUMS, MOST_PARTS] = [20_000, 6000, 16];
const SHARED_WORK = 10 * QUICK_WORK;
const AT_LENGTH = { maxWork: 1000 * QUICK_WORK, maxInputs: 32 };

const exhaustWithin =
  (maxWork: number): Link =>
  (problem, options) =>
    simulateExhaustively(problem, { ...options, maxWork, maxInputs: 32 });
/** With many inputs it can settle only some goals, and those are seldom the hard ones. */
const exhaustFirst: Link = (problem, options) =>
  exhaustWithin(problem.aig.inputs.length <= VERY_FEW_INPUTS ? QUICK_WORK : QUICK_WORK / 4)(problem, options);
const exhaustAtLength: Link = async (problem, options) => {
  const { jobs = 1, fork } = options;
  if (!fork || jobs < 2 || !hasLongExhaustion(problem, SHARED_WORK, AT_LENGTH))
    return simulateExhaustively(problem, { ...options, ...AT_LENGTH });
  return (await import("./engines/threads.ts")).shareOut(problem, "vectors", { jobs, fork }, (share) =>
    runShared(share, options),
  );
};
const splitOnGates =
  (maxPieces: number): Link =>
  (problem, options) =>
    splitCubes(problem, { ...options, on: "gates", maxPieces });
/** A few obligations, such as whole implicit off-sets, are each worth a longer search than one of thousands. */
const justify: Link = (problem, options) =>
  justifyCubes(problem, {
    ...options,
    conflicts: Math.max(300, Math.min(3000, JUSTIFY_CONFLICTS / openCount(problem))),
  });
const satCubesWithin =
  (conflicts?: number): Link =>
  async (problem, options) =>
    (await import("./engines/sat-cubes.ts")).solveCubes(problem, await options.solver(), { ...options, conflicts });
const satCubes = satCubesWithin();
const satSystem =
  (code: CodeKind): Link =>
  async (problem, options) =>
    (await import("./engines/sat-system.ts")).solveSystem(problem, await options.solver(), { ...options, code });
const onlyIf =
  (holds: (problem: Problem) => boolean, link: Link): Link =>
  (problem, options) =>
    holds(problem) ? link(problem, options) : problem;
const isAligned = ({ engines }: Problem): boolean => engines.some(({ name }) => name === "adders");
const align =
  (leastShare: number): Link =>
  async (problem, options) =>
    (await import("./engines/adders.ts")).alignSums(problem, leastShare, options);
const corners =
  (work: number): Link =>
  async (problem, options) =>
    (await import("./engines/corners.ts")).simulateCorners(problem, work, options);
const sweepWith =
  (settings: (problem: Problem) => SweepOptions): Link =>
  async (problem, options) => {
    const chosen = settings(problem);
    return (await import("./engines/sweep.ts")).sweep(problem, {
      ...options,
      ...chosen,
      backend: chosen.conflicts ? await options.solver() : undefined,
    });
  };

/** `shared` are the links whose work divides by cube or by output. */
const CHAINS: Record<Method | "circuits", { readonly first: readonly Link[]; readonly shared?: readonly Link[] }> = {
  auto: {
    first: [simulateCubes, exhaustFirst],
    shared: [justify, exhaustWithin(QUICK_WORK), satCubes],
  },
  // Two netlists have no cubes to simulate, but usually much of their inside in common.
  circuits: {
    first: [
      exhaustWithin(QUICK_WORK),
      onlyIf(({ aig }) => aig.inputs.length > FEW_INPUTS, align(PLAINLY_REORDERED)),
      sweepWith((problem) =>
        problem.aig.inputs.length <= FEW_INPUTS
          ? { briefOnly: true, mostUndecided: 20 }
          : {
              acrossOnly: true,
              localConflicts: 300,
              adapts: true,
              cutWork: QUICK_WORK,
              mostUndecided: isAligned(problem) ? 10 : 100,
            },
      ),
      corners(QUICK_WORK / 4),
      onlyIf(({ aig }) => aig.inputs.length <= AT_LENGTH.maxInputs, exhaustAtLength),
      // Synthesis simplifies a sum's sign by what cannot overflow. A sweep would spend long on that bit's near twins.
      onlyIf((problem) => isAligned(problem) && openCount(problem) <= FEW_SIGNS, satCubesWithin(SIGN_CONFLICTS)),
      // Merging may have laid bare adders that an x or another encoding hid.
      onlyIf((problem) => !isAligned(problem), align(0)),
    ],
    shared: [
      sweepWith(() => ({
        acrossOnly: true,
        localConflicts: 3000,
        cutWork: 25 * QUICK_WORK,
        conflicts: 3000,
        mostUndecided: 5,
      })),
      corners(2 * QUICK_WORK),
      sweepWith(() => ({ localConflicts: 300, cutWork: 100 * QUICK_WORK, conflicts: 30_000 })),
      onlyIf(({ aig }) => aig.inputs.length > AT_LENGTH.maxInputs, exhaustAtLength),
      corners(25 * QUICK_WORK),
      sweepWith(() => ({ cutWork: 1000 * QUICK_WORK, conflicts: 500_000 })),
      satCubes,
    ],
  },
  simulation: {
    first: [simulateCubes, exhaustFirst],
    shared: [splitOnGates(1024), exhaustWithin(100 * QUICK_WORK), splitCubes],
  },
  "sat-cubes": { first: [], shared: [satCubes] },
  "sat-unary": { first: [satSystem("unary")] },
  "sat-log": { first: [satSystem("log")] },
  "sat-log-reduced": { first: [satSystem("log-reduced")] },
};

async function runLinks(problem: Problem, links: readonly Link[], options: ChainOptions): Promise<Problem> {
  let current = problem;
  let { deadline = new Deadline() } = options;
  for (const link of links) {
    if (openCount(current) === 0) break;
    await deadline.pause();
    if (current.refutations.length > 0) deadline = deadline.withinWork(options.secondsAfterFailure);
    if (deadline.expired) return { ...current, stopped: deadline.reason };
    current = await link(current, { ...options, deadline, inPlace: options.inPlace || current !== problem });
  }
  return current;
}

function chainOf(isCircuit: boolean | undefined, { method = "auto" }: ChainOptions): (typeof CHAINS)[Method] {
  return CHAINS[method === "auto" && isCircuit ? "circuits" : method];
}

/** What a thread does with its share. */
export async function runShared(
  { slice, isCircuit, isFresh, ...problem }: Share,
  options: ChainOptions,
): Promise<Problem> {
  if (slice) return exhaustSlice(problem, slice, { ...options, ...AT_LENGTH });
  const { first, shared = [] } = chainOf(isCircuit, options);
  return runLinks(problem, isFresh ? first : shared, options);
}

/** Runs the engines of a method, cheapest first, until nothing is open. */
export async function runChain(problem: Problem, options: ChainOptions): Promise<Problem> {
  const isCircuit = problem.subject.form === "circuit";
  const chain = chainOf(isCircuit, options);
  if (chain === CHAINS.circuits && (await fallsApart(problem, options))) return runInParts(problem, options);
  const left = await runLinks(problem, chain.first, options);
  if (!chain.shared || openCount(left) === 0) return left;
  const share = { ...left, isCircuit };
  return withSteadyRefutations(left, await runInThreads(share, options), chain.shared, options);
}

/** Whether a problem is worth threads from the start. It does not ask whether there are any, so that they change no answer. */
async function fallsApart(problem: Problem, options: ChainOptions): Promise<boolean> {
  const { aig, goals, seam } = problem;
  if (aig.count < NODES_FOR_SUMS || aig.inputs.length <= AT_LENGTH.maxInputs || seam === undefined) return false;
  const roots = openGoals(problem).map((goal) => goals[goal].literal);
  const size = aig.cone(roots).length;
  if (size < NODES_FOR_SUMS || !(await import("./problem/parts.ts")).separateRuns(problem, 2)) return false;
  const { guideFor } = await import("@careset/sweep");
  if (size < NODES_FOR_PARTS && !guideFor({ aig, seam }, roots, PLAINLY_REORDERED)) return false;
  // No thread hears of another's failure, so a plain one is looked for first.
  const { refutations } = await corners(QUICK_WORK / 16)(problem, { ...options, inPlace: false });
  return refutations.length === 0;
}

async function runInParts(problem: Problem, options: ChainOptions): Promise<Problem> {
  const [{ separateRuns }, { shareRuns }] = await Promise.all([
    import("./problem/parts.ts"),
    import("./engines/threads.ts"),
  ]);
  const { jobs = 1, fork } = options;
  const { first, shared = [] } = CHAINS.circuits;
  const alone = { ...options, inPlace: false, fork: undefined };
  let runs: number[][] | undefined;
  for (let count = Math.min(jobs, MOST_PARTS); count > 1 && !runs; count--) runs = separateRuns(problem, count);
  const left =
    fork && runs
      ? await shareRuns({ ...problem, isCircuit: true }, runs, fork, (share) => runShared(share, alone))
      : await runLinks(problem, first, alone);
  const after = openCount(left) > 0 ? await runInThreads({ ...left, isCircuit: true }, options) : left;
  return withSteadyRefutations(problem, after, [...first, ...shared], alone);
}

async function runInThreads(problem: Share, options: ChainOptions): Promise<Problem> {
  const { fork, deadline = new Deadline() } = options;
  const { isCircuit } = problem;
  const jobs = Math.min(options.jobs ?? 1, isCircuit ? openCount(problem) : openCount(problem) >> 1);
  const alone = { ...options, inPlace: false };
  if (!fork || jobs < 2) return runShared(problem, alone);
  const begun = await runShared(problem, { ...alone, deadline: deadline.within(ALONE_SECONDS) });
  if (openCount(begun) === 0 || deadline.expired || begun.stopped !== "timeout") return begun;
  return (await import("./engines/threads.ts")).shareOut(
    { ...begun, isCircuit },
    isCircuit ? "outputs" : "obligations",
    { jobs, fork },
    (share) => runShared(share, options),
  );
}

/** Which vector is found depends on how the work was dealt out, so the failing checks are searched again by themselves. */
async function withSteadyRefutations(
  before: Problem,
  after: Problem,
  links: readonly Link[],
  options: ChainOptions,
): Promise<Problem> {
  const { deadline = new Deadline(), secondsAfterFailure } = options;
  if (after.refutations.length === before.refutations.length) return after;
  const checkOf = ({ goal }: Refutation): number => before.goals[goal].check;
  const [failed, open] = [new Set(after.refutations.map(checkOf)), before.open.clone()];
  for (const [goal, { check }] of before.goals.entries()) if (!failed.has(check)) open.clearColumn(goal);
  const again = await runLinks({ ...before, open }, links, {
    ...options,
    deadline: deadline.within(secondsAfterFailure),
  });
  const steady = new Map(again.refutations.map((refutation) => [checkOf(refutation), refutation]));
  return { ...after, refutations: after.refutations.map((own) => steady.get(checkOf(own)) ?? own) };
}
