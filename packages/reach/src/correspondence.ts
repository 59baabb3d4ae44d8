import { lowestBit, range } from "@careset/core";
import { imageOf, type Literal, TRUE, X } from "@careset/netlist";
import { Candidates } from "./candidates.ts";
import { cycleOf, Frames, type Invariant, inTable } from "./frames.ts";
import { Judge, type Witness } from "./judge.ts";
import type { System } from "./system.ts";
import type { Task, Workshop } from "./task.ts";

export interface CorrespondenceOptions {
  /** The cycles over which it argues by induction. */
  readonly depth?: number;
  /** A pair that takes more conflicts is given up. */
  readonly conflicts?: number;
  /** Only state bits are compared, and no gates. */
  readonly bitsOnly?: boolean;
  readonly patience?: number;
}

/** Room in the search on the graph for the tables of one cycle. */
const TABLE_NODES = 50_000;

/**
 * Signal correspondence (van Eijk, "Sequential Equivalence Checking Based on Structural Similarities"). It supposes
 * all that simulation has not refuted, and drops whatever does not follow from the rest, until what remains is inductive.
 */
export function* findCorrespondence(
  system: System,
  workshop: Workshop,
  options: CorrespondenceOptions = {},
): Task<Invariant> {
  const { depth = 1, conflicts = Number.POSITIVE_INFINITY, bitsOnly = false, patience = 32 } = options;
  const cone = cycleOf(system);
  const candidates = new Candidates(system, cone, workshop.random);
  yield* candidates.warmUp(bitsOnly, patience);
  const round = new Round(system, cone, candidates, conflicts, workshop);
  function* holdsAtStart(): Task<boolean> {
    const frames = new Frames(system, cone, true);
    let held = true;
    for (const _ of range(depth)) held = (yield* round.check(frames, false)) && held;
    return held;
  }
  yield* holdsAtStart();
  for (;;) {
    if (bitsOnly) candidates.releaseShared();
    const invariant = { depth, leaders: candidates.leaders, tables: candidates.tables };
    const frames = new Frames(system, cone, false);
    for (const _ of range(depth)) frames.assume(frames.add(invariant));
    // Classes only ever split, but a table may have gained columns since the start was checked.
    if ((yield* round.check(frames, true)) && (invariant.tables.length === 0 || (yield* holdsAtStart())))
      return invariant;
  }
}

/** Sweeps one further cycle: a node is merged with its leader once that is proved, and each model refines the candidates. */
class Round {
  constructor(
    private readonly system: System,
    private readonly cone: Int32Array,
    private readonly candidates: Candidates,
    private readonly conflicts: number,
    private readonly workshop: Workshop,
  ) {}

  /** Returns whether all candidates held. */
  *check(frames: Frames, fromAnyState: boolean): Task<boolean> {
    const { cone, candidates, conflicts } = this;
    const { classes } = candidates;
    const { aig, images, state } = frames;
    frames.begin();
    const hasTables = this.system.hints?.owners !== undefined;
    const judge = new Judge(aig, frames.assumed, this.workshop, cone.length + (hasTables ? TABLE_NODES : 0));
    const witness = this.witnessIn(frames, fromAnyState);
    let held = true;
    try {
      for (let at = 0; at < cone.length; at++) {
        const node = cone[at];
        images[node] = frames.build(node);
        for (let leader = classes.candidateFor(node); leader >= 0; leader = classes.candidateFor(node)) {
          const wanted = imageOf(images, leader);
          const answer =
            wanted === images[node] ? "unsat" : yield* judge.differ(images[node], wanted, conflicts, witness);
          if (answer === "unsat") {
            images[node] = wanted;
            break;
          }
          held = false;
          if (answer === "unknown") classes.release(node);
          else if (classes.candidateFor(node) === leader) throw new Error("a model of the solver does not simulate");
        }
      }
      const proved = new Set<Literal>([TRUE]);
      for (let open = true; open; ) {
        open = false;
        for (const claim of candidates.tables.map((table) => inTable(aig, table, state))) {
          if (proved.has(claim)) continue;
          if ((yield* judge.differ(claim, TRUE, Number.POSITIVE_INFINITY, witness)) === "unsat") proved.add(claim);
          else [open, held] = [true, false];
        }
      }
    } finally {
      judge.dispose();
    }
    frames.end();
    return held;
  }

  /** Simulates the cycles before this one on 32 variants of a model, and hands on those that meet the assumptions. */
  private witnessIn({ aig, assumed, state, inputs }: Frames, fromAnyState: boolean): Witness {
    const { candidates } = this;
    const { random } = this.workshop;
    const words = new Int32Array(aig.count);
    const wordOf = (literal: Literal): number => words[literal >> 1] ^ -(literal & 1);
    return (bitOf) => {
      const { left, right } = aig;
      for (let node = 1; node < words.length; node++) {
        const a = left[node];
        const b = right[node];
        if (a >= 0) words[node] = (words[a >> 1] ^ -(a & 1)) & (words[b >> 1] ^ -(b & 1));
        else {
          const value = bitOf(2 * node);
          // Bits of a known state meet the assumptions more often than random ones do.
          if (value === X)
            words[node] =
              fromAnyState && b < state.length ? candidates.latest[b] ^ (random.word() << 24) : random.word();
          else words[node] = -value ^ (random.below(4) ? 0 : (1 << random.word()) & ~0xff);
        }
      }
      let valid = -1;
      for (let at = 0; at < assumed.length && valid !== 0; at++) valid &= wordOf(assumed[at]);
      if ((valid & 0xff) === 0) return false;
      const lane = lowestBit(valid);
      const mended = (literal: Literal): number =>
        (wordOf(literal) & valid) | (-((wordOf(literal) >>> lane) & 1) & ~valid);
      candidates.refineFrom(Int32Array.from(state, mended), Int32Array.from(inputs, mended));
      return true;
    };
  }
}
