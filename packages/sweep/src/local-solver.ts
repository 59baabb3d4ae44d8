import { OutOfMemory, workClock } from "@careset/core";
import type { Aig, AigNode, Literal } from "@careset/netlist";
import type { Answer } from "@careset/sat";
import { kernelModule } from "./kernel.generated.ts";
import type { Transcript } from "./transcript.ts";

type Exported = { readonly value: number };

/** See `../kernel/index.ts`. Lists are given by their byte addresses. */
interface Kernel {
  start(capacity: number): number;
  addNodes(first: AigNode, count: number, fanins: number): void;
  solve(assumptions: number, count: number, mostConflicts: number): number;
  retreat(level: number): void;
  forget(): void;
  startLogging(): void;
  truthOf(literal: Literal): number;
  readonly conflicts: Exported;
  readonly listenerCount: Exported;
  readonly clauseWords: Exported;
  /** A clause is its size, the address of the one before it, and its literals. */
  readonly lastClause: Exported;
  readonly trail: Exported;
  readonly trailLength: Exported;
}

const ANSWERS: readonly Answer[] = ["unsat", "sat", "unknown"];

/**
 * Conflict-driven search on the graph itself, for the thousands of small questions that a general solver would spend
 * on loading cones and on assigning every variable. It decides only to justify a gate that is 0, and stops when all
 * are justified, so its work is local, and a model leaves free every input that does not matter.
 */
export class LocalSolver {
  conflicts = 0;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly kernel: Kernel;
  private readonly inbox: number;
  private view: Int32Array = new Int32Array(0);
  private nodesPassed = 0;
  private taken = { facts: 0, clause: 0 };

  /** The graph may grow, up to `capacity` nodes. */
  constructor(
    private readonly aig: Aig,
    private readonly capacity = aig.count,
    private readonly transcript?: Transcript,
  ) {
    const outOfMemory = (): never => {
      throw new OutOfMemory("the search on the graph ran out of memory");
    };
    const onLearned = (address: number, size: number): void =>
      transcript?.learn(this.words.subarray(address / 4, address / 4 + size));
    const imports = { env: { memory: this.memory }, memory: { outOfMemory }, search: { onLearned } };
    this.kernel = new WebAssembly.Instance(kernelModule(), imports).exports as unknown as Kernel;
    this.inbox = this.kernel.start(capacity);
    if (transcript) this.kernel.startLogging();
  }

  /** What it remembers, which every later question pays for. */
  get burden(): number {
    return this.kernel.listenerCount.value + this.kernel.clauseWords.value / 8;
  }

  forget(): void {
    this.kernel.forget();
    this.transcript?.forget();
    this.taken = { facts: 0, clause: 0 };
  }

  /** Hands over the clauses learned since the last call, oldest first. They hold on every input. */
  takeLearned(take: (clause: ArrayLike<Literal>) => void): void {
    const { kernel, taken, words } = this;
    kernel.retreat(0);
    for (; taken.facts < kernel.trailLength.value; taken.facts++) take([words[kernel.trail.value / 4 + taken.facts]]);
    const fresh: number[] = [];
    for (let clause = kernel.lastClause.value; clause !== taken.clause; clause = words[clause / 4 + 1])
      fresh.push(clause / 4);
    taken.clause = kernel.lastClause.value;
    for (const at of fresh.reverse()) take(words.subarray(at + 2, at + 2 + words[at]));
  }

  /** After `sat`: a node's value, or 2 where it does not matter. */
  modelValue(node: AigNode): number {
    return this.kernel.truthOf(2 * node);
  }

  solve(assumptions: ArrayLike<Literal>, mostConflicts: number): Answer {
    const { aig, kernel, inbox, words } = this;
    if (Math.max(aig.count, assumptions.length / 2) > this.capacity) throw new Error("the search has no room for this");
    const added = aig.count - this.nodesPassed;
    if (added > 0) {
      words.set(aig.left.subarray(this.nodesPassed, aig.count), inbox / 4);
      words.set(aig.right.subarray(this.nodesPassed, aig.count), inbox / 4 + added);
      kernel.addNodes(this.nodesPassed, added, inbox);
      this.nodesPassed = aig.count;
    }
    words.set(assumptions, inbox / 4);
    const answer = ANSWERS[kernel.solve(inbox, assumptions.length, Math.min(mostConflicts, 2 ** 31 - 1))];
    if (answer === undefined) throw new Error("the gates of a graph contradict each other");
    this.conflicts += kernel.conflicts.value;
    workClock.charge(5000 + 100 * kernel.trailLength.value + 10_000 * kernel.conflicts.value);
    return answer;
  }

  /** A view is emptied when the memory grows. */
  private get words(): Int32Array {
    if (this.view.length === 0) this.view = new Int32Array(this.memory.buffer);
    return this.view;
  }
}
