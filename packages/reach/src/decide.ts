import { FALSE } from "@careset/netlist";
import { type Depth, searchBounded } from "./bounded.ts";
import { type CorrespondenceOptions, findCorrespondence } from "./correspondence.ts";
import { withEchoes } from "./echoes.ts";
import type { Invariant } from "./frames.ts";
import { checkInvariant } from "./invariant.ts";
import { Pdr } from "./pdr.ts";
import { reduce } from "./reduce.ts";
import { searchRandomly } from "./simulation.ts";
import type { System, Trace } from "./system.ts";
import { lent, race, type Task, type Workshop } from "./task.ts";

/** A trace to the target, or the proof that there is none. */
export interface Decision {
  readonly method: string;
  readonly trace?: Trace;
  /** Each invariant is about the system that those before it left. All have the same inputs and state bits. */
  readonly proofs?: readonly (readonly [System, Invariant, excludesTarget: boolean])[];
}

/** Starts `searchTraces` in another thread. */
export type Elsewhere = (system: System) => { poll(): Decision | undefined; stop(): void };

const EFFORTS: readonly CorrespondenceOptions[] = [
  { depth: 1, conflicts: 3000 },
  { depth: 2, conflicts: 3000 },
  { depth: 4, conflicts: 3000 },
  { depth: 1, conflicts: 300_000 },
  { depth: 8, conflicts: 10_000 },
];
/** The time that the searches get beside the first efforts, which decide most problems. */
const SEARCH_SHARES = [0.1, 0.25];
/** The searches begin again only on a system that is this much smaller. */
const WORTH_RESTART = 0.9;
const MOST_CYCLES = 100_000;

function* named(method: string, search: Task<Trace | undefined>): Task<Decision | undefined> {
  const trace = yield* search;
  return trace && { method, trace };
}

/** Bounded search and long random runs. It ends only with a trace. */
export function searchTraces(system: System, depth: Depth, workshop: Workshop): Task<Decision | undefined> {
  const runs = searchRandomly(system, (_, cycle) => cycle < MOST_CYCLES, [], { seed: (workshop.seed ?? 1) + 1 });
  return race([
    { task: named("bounded search", searchBounded(system, depth, MOST_CYCLES, workshop)), share: 4 },
    { task: named("simulation", runs) },
  ]);
}

/**
 * Decides whether the target can be reached. Correspondence of growing effort shrinks the system, while searches for a
 * trace and PDR work on what is left. Each invariant behind a proof is checked again.
 */
export function* decide(given: System, depth: Depth, workshop: Workshop, elsewhere?: Elsewhere): Task<Decision> {
  const proofs: [System, Invariant, excludesTarget: boolean][] = [];
  let system = reduce(given);
  function* byPdr(own: System): Task<Decision> {
    const outcome = yield* new Pdr(own, workshop).run((cycles) => {
      depth.cycles = Math.max(depth.cycles, cycles);
    });
    if ("trace" in outcome) return { method: "property-directed reachability", trace: outcome.trace };
    proofs.push([own, { depth: 1, excluded: outcome.excluded }, true]);
    return { method: "property-directed reachability" };
  }
  function* search(): Task<Decision | undefined> {
    const other = elsewhere?.(system);
    const here = race([
      { task: byPdr(system), share: 2 },
      { task: searchTraces(system, depth, workshop), share: other ? 0.5 : 1 },
    ]);
    try {
      for (let step = here.next(); ; step = here.next()) {
        const decision = (step.done ? step.value : undefined) ?? other?.poll();
        if (decision) return decision;
        yield;
      }
    } finally {
      other?.stop();
      here.return(undefined);
    }
  }
  let [searches, searchedSize] = [search(), system.aig.count];
  let decision: Decision | undefined;
  try {
    for (const [stage, effort] of EFFORTS.entries()) {
      if (system.target === FALSE) break;
      if (stage > 0) system = yield* withEchoes(system, workshop);
      const outcome = yield* race<Decision | Invariant>([
        { task: findCorrespondence(system, workshop, effort) },
        { task: lent(searches), share: SEARCH_SHARES[stage] ?? 1, delay: stage === 0 ? 200 : 0 },
      ]);
      if (!outcome || "method" in outcome) {
        decision = outcome;
        break;
      }
      proofs.push([system, outcome, false]);
      system = reduce(system, outcome);
      if (stage > 0 && system.aig.count > WORTH_RESTART * searchedSize) continue;
      searches.return(undefined);
      [searches, searchedSize] = [search(), system.aig.count];
    }
    decision ??= system.target === FALSE ? { method: "signal correspondence" } : ((yield* searches) as Decision);
  } finally {
    searches.return(undefined);
  }
  if (decision.trace) return decision;
  for (const proof of proofs) yield* checkInvariant(...proof, workshop);
  return { ...decision, proofs };
}
