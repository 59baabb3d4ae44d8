import { type Random, workClock } from "@careset/core";
import type { Aig, AigNode, Literal } from "@careset/netlist";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";

/** How many undecided nodes are looked at for one twin. */
const MOST_NEAR = 256;

/** Nodes that every simulation so far has shown equal or opposite. Each class is led by its first node. */
export class Classes {
  /** After `refineBy`: 32 values of every node. */
  readonly words: Int32Array;
  private readonly leaders: Int32Array;
  /** Each node's value on the first vector. Values are compared after it is taken off, so opposites look alike. */
  private readonly phases: Int32Array;
  private readonly signatures: Int32Array;
  /** The nodes that follow a leader, in ascending order. */
  private followers: Int32Array;
  /** Followers that were neither proved equal to their leader nor told from it, in ascending order. */
  private readonly undecided: AigNode[] = [];
  private readonly isUndecided: Uint8Array;

  /** Only `members` are compared. `firstVector` gives each input as 0 or -1. */
  constructor(
    private readonly aig: Aig,
    private readonly cone: Int32Array,
    firstVector: (input: number) => number = () => 0,
    members = cone,
  ) {
    this.leaders = new Int32Array(aig.count);
    if (members !== cone) for (const node of cone) this.leaders[node] = node;
    for (const node of members) this.leaders[node] = 0;
    this.words = new Int32Array(aig.count);
    this.isUndecided = new Uint8Array(aig.count);
    this.signatures = new Int32Array(aig.count);
    this.followers = members.slice();
    this.evaluate(firstVector);
    this.phases = this.words.slice();
  }

  /** The earlier literal that this node seems to equal, or -1. */
  candidateFor(node: AigNode): Literal {
    const leader = this.leaders[node];
    return leader === node ? -1 : 2 * leader + ((this.phases[node] ^ this.phases[leader]) & 1);
  }

  areAlike(a: AigNode, b: AigNode): boolean {
    return this.leaders[a] === this.leaders[b];
  }

  /** Takes a follower out of its class. */
  release(node: AigNode): void {
    this.leaders[node] = node;
  }

  /** Keeps a node in its class, since a later one may equal it and not the leader. */
  keepUndecided(node: AigNode): void {
    this.undecided.push(node);
    this.isUndecided[node] = 1;
  }

  /** The first undecided node after `after` that this node seems to equal, as a literal, or -1. */
  undecidedFor(node: AigNode, after: AigNode): Literal {
    const { leaders, phases, undecided } = this;
    let first = 0;
    for (let end = undecided.length; first < end; ) {
      const middle = (first + end) >> 1;
      if (undecided[middle] > after) end = middle;
      else first = middle + 1;
    }
    const twin = undecided.slice(first, first + MOST_NEAR).find((other) => leaders[other] === leaders[node]);
    return twin === undefined ? -1 : 2 * twin + ((phases[node] ^ phases[twin]) & 1);
  }

  /** Simulates random vectors, some with few ones or few zeros, for as long as that splits classes. */
  refineRandomly(random: Random, mostRounds: number, onBlock: (simulator: BinarySimulator) => void): void {
    const { aig } = this;
    const simulator = new BinarySimulator(
      aig,
      this.cone.map((node) => 2 * node),
    );
    for (let round = 0; round < mostRounds; round++) {
      for (let at = 0; at < aig.inputs.length * BLOCK_WORDS; at++) {
        let word = random.word();
        for (let thinning = (at & 15) - 8; thinning > 0; thinning -= 2) word &= random.word();
        simulator.words[at] = at & 16 ? ~word : word;
      }
      simulator.run();
      onBlock(simulator);
      if (this.refineByBlock(simulator) === 0) return;
    }
  }

  /** The literals of all nodes that share a class. */
  get members(): Literal[] {
    return [...new Set([...this.followers].flatMap((node) => [2 * node, 2 * this.leaders[node]]))];
  }

  /** Splits by the vectors of a simulator that holds all members. Returns how many nodes from `first` on left their class. */
  refineByBlock(simulator: BinarySimulator, first: AigNode = 0): number {
    const { phases, signatures, followers, leaders } = this;
    const sign = (node: AigNode): void => {
      signatures[node] = simulator.hash(2 * node + (phases[node] & 1));
    };
    sign(0);
    for (let at = 0; at < followers.length; at++) {
      const node = followers[at];
      if (node < first && this.isUndecided[node] === 0) continue;
      sign(node);
      if (leaders[node] > 0) sign(leaders[node]);
    }
    workClock.charge(80 * followers.length);
    return this.split(first);
  }

  /** Simulates 32 vectors, and splits the classes of the nodes from `first` on. */
  refineBy(inputWord: (input: number) => number, first: AigNode): number {
    const { words, phases, signatures, cone } = this;
    this.evaluate(inputWord);
    signatures[0] = 0;
    for (let at = 0; at < cone.length; at++) signatures[cone[at]] = words[cone[at]] ^ phases[cone[at]];
    return this.split(first);
  }

  private evaluate(inputWord: (input: number) => number): void {
    const { words, cone } = this;
    const { left, right } = this.aig;
    for (let at = 0; at < cone.length; at++) {
      const node = cone[at];
      const a = left[node];
      const b = right[node];
      words[node] = a < 0 ? inputWord(b) : (words[a >> 1] ^ -(a & 1)) & (words[b >> 1] ^ -(b & 1));
    }
    workClock.charge(15 * cone.length);
  }

  /** Returns how many nodes left their class. Decided followers before `first` are dropped. */
  private split(first: AigNode): number {
    const { leaders, signatures, followers } = this;
    const newLeaders = new Map<number, Map<number, AigNode>>();
    let [kept, moved] = [0, 0];
    for (let at = 0; at < followers.length; at++) {
      const node = followers[at];
      if (node < first && this.isUndecided[node] === 0) continue;
      if (signatures[node] !== signatures[leaders[node]]) {
        const offshoots = newLeaders.get(leaders[node]) ?? new Map<number, AigNode>();
        newLeaders.set(leaders[node], offshoots);
        leaders[node] = offshoots.get(signatures[node]) ?? node;
        offshoots.set(signatures[node], leaders[node]);
        moved++;
      }
      if (leaders[node] !== node) followers[kept++] = node;
    }
    this.followers = followers.subarray(0, kept);
    return moved;
  }
}
