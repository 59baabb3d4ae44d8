import { range } from "@careset/core";
import { Aig, type AigNode, imageOf, type Literal } from "@careset/netlist";
import { choicesOf, chosen, literalsOf, type StateCube, type System } from "./system.ts";

/** The state lies in one of `rows`, which have the same bits. The first `keyWidth` of those tell the rows apart. */
export interface Table {
  readonly keyWidth: number;
  readonly rows: readonly StateCube[];
}

/** What holds in every cycle of every run, because it holds in the first `depth` cycles, and after any `depth` in which it held. */
export interface Invariant {
  readonly depth: number;
  /** For each node, the literal of an earlier node that it equals, or its own. */
  readonly leaders?: Int32Array;
  readonly tables?: readonly Table[];
  /** The state lies in none of these. */
  readonly excluded?: readonly StateCube[];
}

export function inTable(aig: Aig, { rows }: Table, state: ArrayLike<Literal>): Literal {
  return aig.orAll(rows.map((cube) => aig.andAll(literalsOf(cube, state))));
}

/** Two literals that should be equal. */
export type Claim = readonly [own: Literal, wanted: Literal];

/**
 * Cycles of a system in which each node is replaced by its leader, so that two similar designs share most of the graph.
 * Where the claims of a cycle hold, it computes what the system does; and the first claim to fail is a real failure.
 */
export class Frames {
  readonly aig = new Aig();
  /** What the cycles so far take for granted. */
  readonly assumed: Literal[] = [];
  /** The state of the coming cycle. */
  state: Literal[];
  /** Its inputs. */
  inputs: Literal[] = [];
  images: Int32Array;
  private isFree: boolean;

  /** Without `fromStart`, the first state is any. The graph's first inputs are then its bits. */
  constructor(
    private readonly system: System,
    private readonly cone: Int32Array,
    fromStart: boolean,
  ) {
    const free = (fromStart ? choicesOf(system) : system.next).map(() => this.aig.addInput());
    this.state = fromStart ? chosen(system, system.start, this.aig, free) : free;
    this.images = new Int32Array(system.aig.count);
    this.isFree = !fromStart;
  }

  begin(): void {
    this.inputs = range(this.system.inputCount).map(() => this.aig.addInput());
  }

  /** A node of this cycle, from the images of its fanins. */
  build(node: AigNode): Literal {
    const { aig, inputCount } = this.system;
    const [left, right] = [aig.left[node], aig.right[node]];
    if (left >= 0) return this.aig.and(imageOf(this.images, left), imageOf(this.images, right));
    return right < inputCount ? this.inputs[right] : this.state[right - inputCount];
  }

  end(): void {
    this.state = this.system.next.map((literal) => imageOf(this.images, literal));
    this.isFree = false;
  }

  /** Adds a cycle, and returns what the invariant claims of it. */
  add({ leaders, tables = [], excluded = [] }: Omit<Invariant, "depth">): Claim[] {
    const { aig, images, cone, system } = this;
    const claims: Claim[] = [];
    this.begin();
    for (let at = 0; at < cone.length; at++) {
      const node = cone[at];
      images[node] = this.build(node);
      if (!leaders || leaders[node] === 2 * node) continue;
      const wanted = imageOf(images, leaders[node]);
      // A free bit may simply be given its leader's value.
      if (wanted !== images[node] && (!this.isFree || system.aig.isAnd(node))) claims.push([images[node], wanted]);
      images[node] = wanted;
    }
    const state = system.next.map((_, bit) => images[system.aig.inputs[system.inputCount + bit] >> 1]);
    for (const table of tables) claims.push([inTable(aig, table, state), 1]);
    for (const cube of excluded) claims.push([aig.andAll(literalsOf(cube, state)), 0]);
    this.end();
    return claims;
  }

  /** Takes the claims of the last cycle for granted, and the facts with them. */
  assume(claims: readonly Claim[]): void {
    for (const fact of this.system.facts ?? []) this.assumed.push(imageOf(this.images, fact));
    for (const [own, wanted] of claims) this.assumed.push(this.aig.xor(own, wanted) ^ 1);
  }
}

/** The nodes of one cycle, with every state bit among them. */
export function cycleOf({ aig, inputCount, next, target, facts = [], echoes = [] }: System): Int32Array {
  return aig.cone([...aig.inputs.slice(inputCount, inputCount + next.length), ...next, target, ...facts, ...echoes]);
}
