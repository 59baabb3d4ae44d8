import { popcount, Random, workClock } from "@careset/core";
import { type Literal, markCone, type Net, type Netlist } from "@careset/netlist";
import type { Problem } from "../../problem/problem.ts";
import type { Demand, Demands } from "./demands.ts";
import { Fanout, simulateWords, type Words } from "./words.ts";

/** 32 vectors, simulated. */
export interface Batch {
  readonly words: Words;
  /** The nodes of the demands' graph. */
  readonly nodes: Int32Array;
  /** The demands that some lane breaks, and all those lanes. */
  readonly broken: readonly Demand[];
  readonly failing: number;
}

/** For each batch, the lanes in which a net must be 1, and those in which it must be 0. */
export interface Need {
  readonly on: readonly number[];
  readonly off: readonly number[];
}

/** The vectors that a diagnosis has seen. Each wrong guess adds the one that showed it wrong. */
export class Samples {
  readonly batches: Batch[] = [];
  readonly fanout: Fanout;
  readonly demandsOn = new Map<Net, Demand[]>();
  private readonly needs = new Map<Net, { on: number[]; off: number[]; isHopeless: boolean }>();
  private readonly nodeCount: number;
  private readonly random = new Random();

  constructor(
    private readonly netlist: Netlist,
    private readonly demands: Demands,
  ) {
    this.nodeCount = demands.aig.count;
    for (const demand of demands.list)
      if (!this.demandsOn.get(demand.net)?.push(demand)) this.demandsOn.set(demand.net, [demand]);
    this.fanout = new Fanout(netlist, markCone(netlist, this.demandsOn.keys()));
  }

  /** How many of the vectors break a demand. */
  get failing(): number {
    return this.batches.reduce((sum, { failing }) => sum + popcount(failing), 0);
  }

  /** Some vectors, and in the other lanes their neighbours. */
  addAround(points: readonly Uint8Array[]): void {
    const { random } = this;
    const inputs = new Int32Array(points[0].length);
    for (let lane = 0; lane < 32; lane++) {
      for (const [input, value] of points[lane % points.length].entries()) inputs[input] |= value << lane;
      for (let flips = lane < points.length ? 0 : 1 + (lane >> 3) ** 2; flips > 0; flips--)
        inputs[random.below(inputs.length)] ^= 1 << lane;
    }
    this.add(inputs);
  }

  /** Random vectors within the problem's cubes, since a PLA may ask nothing of the others. */
  addRandom({ cubes, aig }: Problem): void {
    const { random } = this;
    const inputs = Int32Array.from(aig.inputs, () => random.word());
    for (let lane = 0; lane < 32 && cubes.rows > 1; lane++)
      for (const literal of cubes.columnsOf(random.below(cubes.rows)))
        inputs[literal >> 1] = (inputs[literal >> 1] & ~(1 << lane)) | ((literal & 1) << lane);
    this.add(inputs);
  }

  /** The lanes in which the words break a demand. */
  wrong({ words, nodes }: Pick<Batch, "words" | "nodes">, { net, one, zero }: Demand): number {
    return (wordOf(nodes, one) & ~words[2 * net + 1]) | (wordOf(nodes, zero) & ~words[2 * net]);
  }

  /** What a net would have to be. It gives nothing if on some vector neither value meets all demands. */
  needOf(net: Net): Need | undefined {
    const need = this.needs.get(net) ?? { on: [], off: [], isHopeless: false };
    this.needs.set(net, need);
    while (!need.isHopeless && need.on.length < this.batches.length) {
      const batch = this.batches[need.on.length];
      const [zero, one] = [batch.words[2 * net], batch.words[2 * net + 1]];
      const turned = this.failingWith(batch, net, ~one);
      const fromUnknown = (zero | one) === -1 ? 0 : this.failingWith(batch, net, zero) & ~(zero | one);
      const [on, off] = [
        (zero & batch.failing) | (one & turned) | fromUnknown,
        (one & batch.failing) | (~one & turned),
      ];
      need.on.push(on);
      need.off.push(off);
      need.isHopeless = (on & off) !== 0;
    }
    return need.isHopeless ? undefined : need;
  }

  /** For each broken demand of a batch, the lanes that turning a net round mends without breaking another demand. */
  mendedBy(batch: Batch, net: Net): number[] {
    const before = new Map(batch.broken.map((demand) => [demand, this.wrong(batch, demand)]));
    return this.fanout.force(batch.words, net, ~batch.words[2 * net + 1], (changed) => {
      let harmed = 0;
      for (const own of changed)
        for (const demand of this.demandsOn.get(own) ?? [])
          harmed |= this.wrong(batch, demand) & ~(before.get(demand) ?? 0);
      return [...before].map(([demand, lanes]) => lanes & ~this.wrong(batch, demand) & ~harmed);
    });
  }

  private failingWith(batch: Batch, net: Net, lanes: number): number {
    return this.fanout.force(batch.words, net, lanes, (changed) => {
      let failing = 0;
      for (const demand of batch.broken) failing |= this.wrong(batch, demand);
      for (const own of changed)
        for (const demand of this.demandsOn.get(own) ?? []) failing |= this.wrong(batch, demand);
      return failing;
    });
  }

  private add(inputs: Int32Array): void {
    const { netlist, demands } = this;
    const { left, right } = demands.aig;
    const [nodes, words] = [new Int32Array(this.nodeCount), new Int32Array(2 * netlist.gates.length)];
    for (let node = 1; node < nodes.length; node++)
      nodes[node] = left[node] < 0 ? inputs[right[node]] : wordOf(nodes, left[node]) & wordOf(nodes, right[node]);
    const set = (net: Net, { zero, one }: { zero: Literal; one: Literal }): void =>
      words.set([wordOf(nodes, zero), wordOf(nodes, one)], 2 * net);
    for (const [index, { net }] of netlist.inputs.entries()) set(net, demands.leaves.input(index));
    for (const [index, { state }] of netlist.registers.entries()) set(state, demands.leaves.register(index));
    simulateWords(netlist, words);
    workClock.charge(10 * nodes.length + 1000 * inputs.length);
    const broken = demands.list.filter((demand) => this.wrong({ words, nodes }, demand) !== 0);
    const failing = broken.reduce((lanes, demand) => lanes | this.wrong({ words, nodes }, demand), 0);
    this.batches.push({ words, nodes, broken, failing });
  }
}

export function wordOf(nodes: Int32Array, literal: Literal): number {
  return nodes[literal >> 1] ^ -(literal & 1);
}
