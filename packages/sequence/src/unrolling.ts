import { type Random, range } from "@careset/core";
import { FALSE, type Literal } from "@careset/netlist";
import { type Run, Unroller } from "@careset/reach";
import { allSettled, type Machine, outputsDiffer, type Sequence, type Signals } from "./machine.ts";

/** Two runs that a sequence must bring together. It synchronizes exactly when it does so for all pairs. */
export type Pair = readonly [Run, Run];

export function fixedRun({ noiseCount }: Machine, start: Signals, noiseBit = 0): Run {
  const noise = new Uint8Array(noiseCount).fill(noiseBit);
  return { start, noise: () => noise };
}

/** A start state and its opposite; for a ternary machine, the one run from all X. */
export function firstPair(machine: Machine, random: Random): Pair {
  if (machine.question.semantics === "ternary") {
    const run = fixedRun(machine, new Uint8Array(machine.next.length));
    return [run, run];
  }
  const start = machine.next.map(() => random.below(2));
  return [
    fixedRun(machine, start),
    fixedRun(
      machine,
      start.map((bit) => bit ^ 1),
      1,
    ),
  ];
}

/** Runs of a machine, with what its question asks of them. */
export class Unrolling extends Unroller {
  constructor(
    readonly machine: Machine,
    given?: Sequence,
    random?: Random,
  ) {
    super(machine, given, random);
  }

  /** Stands for every run. Random polarities keep a solver from always choosing the same corner of the state space. */
  anyRun(random: Random): Run {
    const { machine, aig } = this;
    if (machine.question.semantics === "ternary") return firstPair(machine, random)[0];
    const noise: Literal[][] = [];
    return {
      start: machine.next.map(() => aig.addInput() ^ random.below(2)),
      noise: (cycle) => (noise[cycle] ??= range(machine.noiseCount).map(() => aig.addInput())),
    };
  }

  /** Whether the first `length` cycles do for this pair what the question asks. */
  goal([a, b]: Pair, length: number): Literal {
    const { aig, machine } = this;
    const [ours, theirs] = [this.stateAfter(a, length), this.stateAfter(b, length)];
    let toldApart = FALSE;
    for (let cycle = 1; cycle <= length && machine.outputs.length > 0; cycle++)
      toldApart = aig.or(
        toldApart,
        outputsDiffer(aig, this.frameAfter(a, cycle).watched, this.frameAfter(b, cycle).watched),
      );
    return aig.or(toldApart, allSettled(machine, aig, ours, theirs));
  }
}
