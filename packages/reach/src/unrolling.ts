import { type Random, range } from "@careset/core";
import { Aig, imageOf, type Literal, X } from "@careset/netlist";

/** One clock cycle. The graph's inputs are `inputCount` inputs, then the state bits, then noise. */
export interface Transition {
  readonly aig: Aig;
  /** The nodes behind `next` and `watched`. */
  readonly cone: Int32Array;
  readonly inputCount: number;
  readonly next: readonly Literal[];
  readonly watched: readonly Literal[];
}

export type Signals = ArrayLike<Literal>;

/** One vector of inputs for each cycle: 0, 1, or X for either. */
export type Sequence = readonly Uint8Array[];

/** What the inputs do not control: the start state, and the noise in each cycle. */
export interface Run {
  readonly start: Signals;
  noise(cycle: number): Signals;
}

/** The state after a cycle, and what was watched during it. */
export interface Frame {
  readonly state: Signals;
  readonly watched: Signals;
}

/** Copies one cycle into another graph. The bits 0 and 1 are also the constant literals, and fold away as it goes. */
export function advance(transition: Transition, aig: Aig, inputs: Signals, state: Signals, noise: Signals): Frame {
  const { inputCount, next, watched } = transition;
  const firstNoise = inputCount + next.length;
  const images = transition.aig.copyInto(aig, transition.cone, (index) =>
    index < inputCount ? inputs[index] : index < firstNoise ? state[index - inputCount] : noise[index - firstNoise],
  );
  const imagesOf = (literals: readonly Literal[]): Literal[] => literals.map((literal) => imageOf(images, literal));
  return { state: imagesOf(next), watched: imagesOf(watched) };
}

/** Runs under shared inputs, laid out cycle by cycle in one graph as far as they are asked for. */
export class Unroller {
  readonly aig = new Aig();
  private readonly inputs: Literal[][] = [];
  private readonly frames = new Map<Run, Frame[]>();

  /** Inputs that `given` does not fix are free. */
  constructor(
    private readonly transition: Transition,
    private readonly given: Sequence = [],
    /** Turns some inputs round, so that a solver's leaning gives another model. */
    private readonly random?: Random,
  ) {}

  inputsAt(cycle: number): Literal[] {
    this.inputs[cycle] ??= range(this.transition.inputCount).map((input) => {
      const value = this.given[cycle]?.[input] ?? X;
      return value === X ? this.aig.addInput() ^ (this.random?.below(2) ?? 0) : value;
    });
    return this.inputs[cycle];
  }

  frameAfter(run: Run, length: number): Frame {
    const frames = this.frames.get(run) ?? [{ state: run.start, watched: [] }];
    this.frames.set(run, frames);
    for (let cycle = frames.length - 1; cycle < length; cycle++)
      frames.push(advance(this.transition, this.aig, this.inputsAt(cycle), frames[cycle].state, run.noise(cycle)));
    return frames[length];
  }

  stateAfter(run: Run, length: number): Signals {
    return this.frameAfter(run, length).state;
  }

  sequenceIn(model: { value(literal: Literal): number }, length: number): Sequence {
    return range(length).map((cycle) => Uint8Array.from(this.inputsAt(cycle), (input) => model.value(input)));
  }
}
