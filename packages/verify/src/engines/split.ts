import { grown, IntList, TILE_ROWS, TILE_WORDS } from "@careset/core";
import { cubeText } from "@careset/isf";
import { type Rail, TernarySimulator } from "@careset/simulation";
import type { Problem } from "../problem/problem.ts";
import { type EngineOptions, type Ledger, runEngine } from "./ledger.ts";

export interface SplitOptions extends EngineOptions {
  /**
   * `inputs` splits a cube into smaller cubes, on the inputs that matter, and is complete. So is `first-x`, which splits
   * on the inputs of the gate where X first appears. `gates` splits on the value of the gate whose X meets
   * its own complement, which takes far fewer pieces, but proves without always being able to refute.
   */
  readonly on?: "inputs" | "first-x" | "gates";
  /** Report up to this many of the pieces that end true. */
  readonly listPieces?: number;
  /** An obligation that falls into more pieces stays open. */
  readonly maxPieces?: number;
  /** The most pieces in all. */
  readonly maxTotal?: number;
}

/** Splits the cubes on which simulation gives X, and simulates the pieces, 128 at a time, until none is X. */
export function splitCubes(problem: Problem, options: SplitOptions = {}): Problem {
  return runEngine(problem, "split", options, (ledger) => new Splitter(ledger, options).run());
}

/** Added to an obligation's count of live pieces once it is given up, so that the count never comes back to 0. */
const ABANDONED = 1 << 30;

class Splitter {
  private readonly simulator: TernarySimulator;
  private readonly onInputs: boolean;
  private readonly maxPieces: number;
  /** The obligations in hand, by slot. A slot is reused when its last piece is gone. */
  private readonly cubeOf = new IntList();
  private readonly goalOf = new IntList();
  private readonly live = new IntList();
  private readonly made = new IntList();
  private readonly spare = new IntList();
  private readonly goalRails: Int32Array;
  /** Pieces to simulate, each as its assumed rails, their number, and its obligation's slot. */
  private stack: Int32Array = new Int32Array(1 << 12);
  private top = 0;
  private waiting = 0;
  /** The pieces now in the lanes, copied off the stack, and where each one's rails end. */
  private batch: Int32Array = new Int32Array(1 << 12);
  private readonly ends = new Int32Array(TILE_ROWS);
  private readonly undecided = new Int32Array(TILE_ROWS);
  private readonly harmful = new IntList();
  private readonly listed: { output: string; cube: string; piece: string }[] = [];
  private nextCube = 0;
  /** Which of the 32 cubes around `nextCube` have open obligations. */
  private occupied = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly options: SplitOptions,
  ) {
    const { aig, goals } = ledger.problem;
    this.simulator = new TernarySimulator(
      aig,
      ledger.openGoals.map((goal) => goals[goal].literal),
    );
    this.goalRails = Int32Array.from(goals, ({ literal }) => this.simulator.railOf(literal));
    this.onInputs = options.on !== "gates";
    this.maxPieces = options.maxPieces ?? 1 << 24;
  }

  run(): void {
    const { maxTotal = Number.POSITIVE_INFINITY } = this.options;
    for (let pieces = 0; pieces < maxTotal && !this.ledger.shouldStop(); this.ledger.statistics.pieces = pieces) {
      this.admitObligations();
      if (this.waiting === 0) return;
      const lanes = this.loadLanes();
      this.simulator.runAssuming();
      this.judgeLanes(lanes);
      pieces += lanes;
    }
  }

  private admitObligations(): void {
    const { open, problem } = this.ledger;
    const { cubes } = problem;
    for (; this.waiting < TILE_ROWS && this.nextCube < open.rows; this.nextCube++) {
      const cube = this.nextCube;
      const bit = 1 << cube;
      if (cube % 32 === 0) this.occupied = open.occupied(cube);
      if ((this.occupied & bit) === 0) continue;
      for (let goal = 0, at = open.wordOf(cube); goal < open.columns; goal++, at += TILE_WORDS) {
        if ((open.words[at] & bit) === 0) continue;
        this.reserve(cubes.columns / 2);
        const start = this.top;
        for (let rail = 0, word = cubes.wordOf(cube); rail < cubes.columns; rail++, word += TILE_WORDS) {
          this.stack[this.top] = rail;
          this.top += (cubes.words[word] >>> cube) & 1;
        }
        this.seal(start, this.openSlot(cube, goal));
      }
    }
  }

  private openSlot(cube: number, goal: number): number {
    if (this.spare.length === 0) {
      this.spare.push(this.live.length);
      for (const list of [this.cubeOf, this.goalOf, this.live, this.made]) list.push(0);
    }
    const slot = this.spare.pop();
    this.cubeOf.items[slot] = cube;
    this.goalOf.items[slot] = goal;
    this.live.items[slot] = this.made.items[slot] = 0;
    return slot;
  }

  private reserve(rails: number): void {
    if (this.top + rails + 3 > this.stack.length) this.stack = grown(this.stack, 2 * (this.top + rails + 3));
  }

  /** Ends the piece whose rails were pushed from `start`. */
  private seal(start: number, slot: number): void {
    this.stack[this.top] = this.top - start;
    this.stack[this.top + 1] = slot;
    this.top += 2;
    this.waiting++;
    this.live.items[slot]++;
    this.made.items[slot]++;
  }

  private loadLanes(): number {
    const { stack, simulator, ends } = this;
    const lanes = Math.min(this.waiting, TILE_ROWS);
    const oldTop = this.top;
    simulator.clear();
    for (let lane = 0; lane < lanes; lane++) {
      ends[lane] = this.top - 2;
      this.top -= 2 + stack[this.top - 2];
      for (let at = this.top; at < ends[lane]; at++) simulator.set(stack[at], lane);
    }
    if (this.batch.length < stack.length) this.batch = new Int32Array(stack.length);
    this.batch.set(stack.subarray(this.top, oldTop), this.top);
    this.waiting -= lanes;
    return lanes;
  }

  private judgeLanes(lanes: number): void {
    const { simulator, batch, ends, undecided } = this;
    let unknown = 0;
    for (let lane = 0; lane < lanes; lane++) {
      const slot = batch[ends[lane] + 1];
      const goal = this.goalOf.items[slot];
      const rail = this.goalRails[goal];
      if (simulator.get(rail, lane) || simulator.clashes[lane >> 5] & (1 << lane)) this.close(lane, slot);
      else if (this.live.items[slot] >= ABANDONED || !this.ledger.open.get(this.cubeOf.items[slot], goal))
        this.abandon(slot);
      else if (simulator.get(rail ^ 1, lane)) this.refute(lane, slot);
      else if (this.made.items[slot] >= this.maxPieces) this.abandon(slot);
      else {
        simulator.want(rail, lane);
        undecided[unknown++] = lane;
      }
    }
    if (unknown > 0) simulator.trace(this.onInputs);
    // The deepest pieces came off the stack first, and go back last, so that the stack stays short.
    while (unknown > 0) this.divide(undecided[--unknown]);
  }

  private divide(lane: number): void {
    const { simulator, harmful } = this;
    const slot = this.batch[this.ends[lane] + 1];
    const atFirstX = this.options.on === "first-x";
    let pick = atFirstX ? this.goalRails[this.goalOf.items[slot]] : simulator.pickOf(lane);
    harmful.length = 0;
    if (pick >= 0 && this.onInputs) pick = simulator.unknownInputBelow(pick, lane);
    if (pick < 0 || (this.onInputs && !atFirstX)) {
      // An input that helps the goal one way only need be tried only the other way. That holds for the real circuit,
      // not under an assumption on a gate, which the input might then contradict.
      const exact = this.onInputs || this.isCube(lane);
      for (let rail = 0; rail < 2 * simulator.inputCount; rail += 2) {
        const zeroHelps = simulator.isWanted(rail, lane);
        const oneHelps = simulator.isWanted(rail + 1, lane);
        if (zeroHelps && oneHelps) pick = pick < 0 ? rail : pick;
        else if (exact && (zeroHelps || oneHelps)) harmful.push(zeroHelps ? rail + 1 : rail);
      }
    }
    if (pick >= 0) {
      this.pushChild(lane, slot, pick);
      this.pushChild(lane, slot, pick ^ 1);
    } else if (harmful.length > 0) this.pushChild(lane, slot, harmful.pop());
    else this.live.items[slot] |= ABANDONED;
    this.retire(slot);
  }

  private pushChild(lane: number, slot: number, rail: Rail): void {
    const { batch, harmful } = this;
    const end = this.ends[lane];
    this.reserve(batch[end] + harmful.length + 1);
    const { stack, top: start } = this;
    let top = start;
    for (let at = end - batch[end]; at < end; at++) stack[top++] = batch[at];
    for (let at = 0; at < harmful.length; at++) stack[top++] = harmful.items[at];
    stack[top++] = rail;
    this.top = top;
    this.seal(start, slot);
  }

  private railsOf(lane: number): Int32Array {
    return this.batch.subarray(this.ends[lane] - this.batch[this.ends[lane]], this.ends[lane]);
  }

  private isCube(lane: number): boolean {
    return this.railsOf(lane).every((rail) => this.simulator.isInput(rail));
  }

  /** Under an assumption on a gate, a false goal may belong to no real input, so it refutes nothing. */
  private refute(lane: number, slot: number): void {
    if (this.isCube(lane)) {
      const point = new Uint8Array(this.simulator.inputCount);
      for (const rail of this.railsOf(lane)) point[rail >> 1] = rail & 1;
      this.ledger.refute(this.goalOf.items[slot], this.cubeOf.items[slot], point);
    }
    this.abandon(slot);
  }

  private close(lane: number, slot: number): void {
    if (this.listed.length < (this.options.listPieces ?? 0) && this.isCube(lane)) {
      const { checks, goals, cubes } = this.ledger.problem;
      const [cube, piece] = [cubes.columnsOf(this.cubeOf.items[slot]), [...this.railsOf(lane)]].map((rails) =>
        cubeText(rails, this.simulator.inputCount),
      );
      this.listed.push({ output: checks[goals[this.goalOf.items[slot]].check], cube, piece });
      this.ledger.details = { pieces: this.listed };
    }
    this.retire(slot);
  }

  private abandon(slot: number): void {
    this.live.items[slot] |= ABANDONED;
    this.retire(slot);
  }

  private retire(slot: number): void {
    const left = --this.live.items[slot];
    if (left === 0) this.ledger.open.clear(this.cubeOf.items[slot], this.goalOf.items[slot]);
    if (left === 0 || left === ABANDONED) this.spare.push(slot);
  }
}
