import { type Deadline, Random, range, workClock } from "@careset/core";
import { Aig, imageOf, type Literal, TRUE, X } from "@careset/netlist";
import type { Answer } from "@careset/sat";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import { Classes } from "./classes.ts";
import { Prover, type ProverOptions } from "./prover.ts";
import { Seam } from "./seam.ts";
import { type ProofLog, Transcript } from "./transcript.ts";

export interface SweepSettings extends ProverOptions {
  /**
   * Only a pair of one node from each design is worth more than a brief try. Within one design, arithmetic is full of
   * nodes that differ on very few inputs, and telling those apart merges nothing.
   */
  readonly acrossOnly?: boolean;
  /** No pair is. */
  readonly briefOnly?: boolean;
  /** Stop proving once this many pairs have stayed undecided after the longest try that any pair gets. */
  readonly mostUndecided?: number;
  readonly seed?: number;
}

/** What a sweep asks of its caller while it runs. */
export interface Observer {
  readonly deadline: Deadline;
  /** The literals that still matter. The list may shrink. */
  roots(): Literal[];
  /** Hears of each 32 simulated vectors. */
  simulated(wordOf: (literal: Literal) => number, inputWord: (input: number) => number): void;
  shouldStop(share: number): boolean;
}

/** A graph that may hold two designs. `seam` is the first node that the first design does not have. */
export interface Graph {
  readonly aig: Aig;
  readonly seam?: number;
  /** Where a proof is kept: its log, and for each node the literal that it has there. */
  readonly proof?: { readonly log: ProofLog; readonly names: Int32Array };
}

/** `roots` are the images of the observer's last roots. */
export type Swept = Graph & { readonly roots: Literal[]; readonly statistics: Record<string, number> };

const RANDOM_ROUNDS = 8;
const LONGEST_RUN = 6;

/**
 * SAT sweeping. It rebuilds the graph from the inputs on, with structural hashing; a node that simulation cannot tell
 * from an earlier one is proved equal to it and merged, or the counterexample is simulated to tell more nodes apart.
 */
export function sweepGraph(graph: Graph, observer: Observer, settings: SweepSettings = {}): Swept {
  return new Sweeper(graph, observer, settings).run();
}

class Sweeper {
  private readonly random: Random;
  private readonly target = new Aig();
  private readonly images: Int32Array;
  private readonly cone: Int32Array;
  private readonly classes: Classes;
  private readonly prover: Prover;
  private readonly counts = { merged: 0, told: 0, undecided: 0 };
  /** Leaders of classes that may well hold different functions. */
  private readonly doubted = new Set<number>();
  private simulator: BinarySimulator | undefined;
  private failures = 0;
  private failuresSinceMerge = 0;
  private readonly seam: Seam;
  private readonly transcript: Transcript | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly observer: Observer,
    private readonly options: SweepSettings,
  ) {
    const { aig } = graph;
    this.random = new Random(options.seed);
    this.cone = aig.cone(observer.roots());
    this.images = new Int32Array(aig.count);
    this.seam = new Seam(aig, graph.seam);
    this.transcript = graph.proof && new Transcript(graph.proof.log);
    for (const input of aig.inputs) this.take(input >> 1, this.target.addInput());
    this.classes = new Classes(aig, this.cone);
    this.prover = new Prover(this.target, aig.count, options, this.transcript);
  }

  run(): Swept {
    const { observer, images, target, cone } = this;
    const { aig } = this.graph;
    this.classes.refineRandomly(this.random, RANDOM_ROUNDS, (simulator) => this.report(simulator));
    // Nodes that no root depends on any more are still built, since they may lead a class, but are not worth a proof.
    const wanted = new Uint8Array(aig.count);
    for (const node of aig.cone(observer.roots())) wanted[node] = 1;
    for (let [at, proving] = [0, true]; at < cone.length; at++) {
      const node = cone[at];
      if (!aig.isAnd(node)) continue;
      this.take(node, target.and(imageOf(images, aig.left[node]), imageOf(images, aig.right[node])));
      this.seam.note(node, images[node]);
      if (proving && wanted[node]) proving = this.merge(node, at / cone.length);
    }
    this.prover.dispose();
    this.transcript?.forget();
    return this.compact(observer.roots().map((root) => imageOf(images, root)));
  }

  private take(node: number, image: Literal): void {
    this.images[node] = image;
    if (this.graph.proof) this.transcript?.built(this.graph.proof.names[node], image);
  }

  /** Returns whether to go on proving. */
  private merge(node: number, share: number): boolean {
    const { classes, images, seam, counts } = this;
    const { acrossOnly } = this.options;
    if (acrossOnly && seam.isBeyond(node) && seam.isShared(images[node])) return true;
    for (let leader = classes.candidateFor(node); leader >= 0; leader = classes.candidateFor(node)) {
      if (imageOf(images, leader) === images[node]) break;
      if (this.observer.shouldStop(share)) return false;
      // A leader that lies before what the node rests on is less likely its twin than a later member of the class.
      const near =
        seam.isBeyond(node) && leader >> 1 <= seam.reach[node] ? classes.undecidedFor(node, seam.reach[node]) : -1;
      let answer = near < 0 ? "unknown" : this.compare(node, near, true);
      if (answer === "unknown") {
        const isAcross = seam.isBeyond(node) && leader > TRUE && !seam.isBeyond(leader >> 1);
        const isBrief = this.options.briefOnly || (acrossOnly && (!isAcross || this.doubted.has(leader >> 1)));
        answer = this.compare(node, leader, isBrief ?? false);
        if (answer === "unknown" && (!isBrief || this.options.briefOnly) && this.givesUp()) return false;
      }
      counts[answer === "unsat" ? "merged" : answer === "sat" ? "told" : "undecided"]++;
      if (answer === "unsat") this.failuresSinceMerge = 0;
      if (answer === "unsat") seam.note(node, images[node]);
      if (answer === "unknown") classes.keepUndecided(node);
      if (answer !== "sat") break;
    }
    return true;
  }

  /** Counts a failure. Above one pair that stays apart all are hard, so a run of failures is left to a stronger sweep. */
  private givesUp(): boolean {
    const { adapts, mostUndecided = Number.POSITIVE_INFINITY } = this.options;
    return ++this.failures >= mostUndecided || (adapts === true && ++this.failuresSinceMerge >= LONGEST_RUN);
  }

  /** Merges the node with the candidate, or splits their class, or comes to doubt the candidate. */
  private compare(node: number, candidate: Literal, isBrief: boolean): Answer {
    const { images, prover } = this;
    const answer = prover.differ(images[node], imageOf(images, candidate), this.observer.deadline, isBrief);
    if (answer === "unsat") images[node] = imageOf(images, candidate);
    if (answer === "unknown") this.doubted.add(candidate >> 1);
    if (answer !== "sat") return answer;
    this.simulateAround(node, candidate);
    return answer;
  }

  /** Simulates the model and 1,023 vectors near it, which tell many other nodes apart too. */
  private simulateAround(node: number, candidate: Literal): void {
    const { classes, random, prover } = this;
    const { aig } = this.graph;
    this.simulator ??= new BinarySimulator(aig, [...classes.members, ...this.observer.roots()]);
    const { simulator } = this;
    for (let input = 0; input < aig.inputs.length; input++) {
      const value = prover.inputValue(input);
      for (let word = 0; word < BLOCK_WORDS; word++)
        simulator.words[input * BLOCK_WORDS + word] = wordAround(value, word, random);
    }
    workClock.charge(500 * aig.inputs.length);
    simulator.run();
    if (((simulator.word(2 * node, 0) ^ simulator.word(candidate, 0)) & 1) === 0)
      throw new Error("a model of the solver does not simulate");
    classes.refineByBlock(simulator, node);
    // Two hashes may be equal by chance.
    if (classes.areAlike(node, candidate >> 1)) classes.release(node);
    this.report(simulator);
  }

  private report(simulator: BinarySimulator): void {
    for (const word of range(BLOCK_WORDS))
      this.observer.simulated(
        (literal) => simulator.word(literal, word),
        (input) => simulator.words[input * BLOCK_WORDS + word],
      );
  }

  /** Leaves out the nodes that merging made dead, whose fanouts would mislead the encoder. */
  private compact(roots: readonly Literal[]): Swept {
    const aig = new Aig();
    for (const _ of this.target.inputs) aig.addInput();
    const cone = this.target.cone(roots);
    const last = cone.findLast((node) => this.seam.isShared(2 * node) && this.target.isAnd(node));
    const images = this.target.copyInto(aig, cone, (input) => aig.inputs[input]);
    const { transcript, target, graph } = this;
    const names = new Int32Array(transcript ? aig.count : 0);
    if (transcript) {
      for (const [at, input] of aig.inputs.entries()) names[input >> 1] = transcript.nameOf(target.inputs[at]);
      for (const node of cone) names[images[node] >> 1] = transcript.nameOf(2 * node);
    }
    return {
      aig,
      ...(graph.proof && { proof: { log: graph.proof.log, names } }),
      seam: last === undefined || this.graph.seam === undefined ? undefined : (images[last] >> 1) + 1,
      roots: roots.map((root) => imageOf(images, root)),
      statistics: {
        ...this.counts,
        localConflicts: this.prover.local.conflicts,
        solverCalls: this.prover.solverCalls,
        cuts: this.prover.cuts,
        parities: this.prover.parities,
      },
    };
  }
}

/**
 * 32 values of an input around its value in a model. In word 0, the low lanes keep the model. Later words flip it
 * more or less often, and fill a free input evenly, with few ones or with few zeros.
 */
function wordAround(value: number, word: number, random: Random): number {
  if (value === X) return word & 4 || word === 0 ? random.word() : -((word >> 3) & 1) ^ (random.word() & random.word());
  if (word % 4 === 0) return -value ^ ((1 << random.word()) & (word === 0 ? ~0xffff : random.word()));
  let flips = random.word();
  for (let thinning = 1 + (word % 4); thinning > 0; thinning--) flips &= random.word();
  return -value ^ flips;
}
