import { type Deadline, popcount, range } from "@careset/core";
import { Gate, markCone, type Net } from "@careset/netlist";
import type { Backend } from "@careset/sat";
import type { Problem, Refutation } from "../../problem/problem.ts";
import { type Demands, demandsOf } from "./demands.ts";
import { Guesses, KINDS } from "./guesses.ts";
import { Judge } from "./judge.ts";
import type { Patch } from "./patch.ts";
import { Samples } from "./samples.ts";
import type { Sites } from "./sites.ts";

const RANDOM_BATCHES = 4;
/** A guess that so many vectors in a row have refuted is seldom followed by a right one of its kind. */
const MOST_ROUNDS = 24;
const MOST_TOGETHER = 8;

export interface Candidate {
  readonly net: Net;
  readonly isProved: boolean;
}

/**
 * The search for single fixes: nets of which, for every input, one of the two values meets all demands. Simulation
 * narrows the candidates, SAT decides, and each counterexample joins the samples and prunes the others.
 */
export class Diagnosis {
  readonly samples: Samples;
  /** Whether every net has been looked at. */
  isComplete = false;
  private readonly demands: Demands;
  private readonly proved = new Set<Net>();
  /** From the inputs to the outputs. */
  private alive: Net[] = [];
  private knownJudge: Judge | undefined;
  private knownPool: Net[] | undefined;

  constructor(
    private readonly problem: Problem,
    refutations: readonly Refutation[],
    readonly sites: Sites,
    public means: { deadline: Deadline; backend?: Backend },
  ) {
    this.demands = demandsOf(problem, sites.netlist);
    this.samples = new Samples(sites.netlist, this.demands);
    this.samples.addAround(refutations.slice(0, 16).map(({ inputs }) => inputs));
    for (const _ of range(RANDOM_BATCHES)) this.samples.addRandom(problem);
    this.narrow();
  }

  /** The likeliest first: the proved, then those that a small patch seems to mend, then those far from the outputs. */
  get candidates(): Candidate[] {
    const { sites, means } = this;
    const sizeOf = (net: Net): number => {
      const size = KINDS.slice(0, 2).findIndex((kind) => !means.deadline.expired && this.guessesFor(net).first(kind));
      return (size < 0 ? 2 : size) + sites.remotenessOf(net);
    };
    return this.survivors()
      .map((net) => ({ net, isProved: this.proved.has(net), size: sizeOf(net) }))
      .sort((a, b) => Number(b.isProved) - Number(a.isProved) || a.size - b.size);
  }

  /** Decides the candidates, as far as the time goes. */
  prove(): void {
    for (const net of this.survivors().sort((a, b) => this.sites.remotenessOf(a) - this.sites.remotenessOf(b))) {
      if (this.proved.has(net) || this.means.deadline.expired || !this.samples.needOf(net)) continue;
      if (this.judge.isSingleFix(net) === "unsat") this.markProved(net);
    }
  }

  /** Patches that no known vector refutes, the smallest first. They are proved unless that was too hard. */
  *patches(): Generator<{ net: Net; patch: Patch }> {
    const turns = KINDS.flatMap((kind, size) =>
      this.survivors().map((net) => ({ kind, net, turn: size + this.sites.remotenessOf(net) })),
    );
    for (const { kind, net } of turns.sort((a, b) => a.turn - b.turn)) {
      const guesses = this.guessesFor(net);
      for (let round = 0; round < MOST_ROUNDS && !this.means.deadline.expired; round++) {
        const patch = guesses.first(kind);
        const answer = patch && this.judge.mends(net, patch);
        if (answer === "sat") continue;
        if (patch) yield { net, patch };
        break;
      }
    }
  }

  /** A net that is read by one gate alone can do no more than that gate. */
  markProved(first: Net): void {
    for (let net: Net | undefined = first; net !== undefined && !this.proved.has(net); net = this.onlyReaderOf(net))
      this.proved.add(net);
  }

  /** Where no single net is enough: few groups of nets such that each broken demand of the samples is mended at one. */
  together(): Net[][] {
    const { samples, sites, means } = this;
    const breaches = samples.batches.flatMap((batch) => batch.broken.map((demand) => ({ batch, demand })));
    const cone = markCone(
      sites.netlist,
      breaches.map(({ demand }) => demand.net),
    );
    const groups = new Map<string, { nets: Net[]; mended: number[] }>();
    const ends = new Set(breaches.map(({ demand }) => demand.net));
    // The outputs go first, so that there is an answer whenever the time runs out.
    for (const net of new Set([...ends, ...sites.netlist.order.toReversed()])) {
      if (!ends.has(net) && (!cone[net] || !sites.isSite(net) || sites.buffers.has(net) || means.deadline.expired))
        continue;
      const mended = samples.batches.flatMap((batch) => (batch.failing === 0 ? [] : samples.mendedBy(batch, net)));
      if (!mended.some(Boolean)) continue;
      const { nets = [], mended: before = [] } = groups.get(sites.groupOf(net)) ?? {};
      groups.set(sites.groupOf(net), { nets: [...nets, net], mended: mended.map((lanes, at) => lanes | before[at]) });
    }
    const chosen: Net[][] = [];
    for (let left = breaches.map(({ batch, demand }) => samples.wrong(batch, demand)); left.some(Boolean); ) {
      const gainOf = ({ mended }: { mended: number[] }): number =>
        mended.reduce((sum, lanes, at) => sum + popcount(lanes & left[at]), 0);
      const [best] = [...groups.values()]
        .map((group) => ({ ...group, gain: gainOf(group) }))
        .reverse()
        .sort((a, b) => b.gain - a.gain);
      if (!best?.gain || chosen.push(best.nets) > MOST_TOGETHER) return [];
      left = left.map((lanes, at) => lanes & ~best.mended[at]);
    }
    return chosen;
  }

  private get judge(): Judge {
    const { goals, open, refutations } = this.problem;
    if (!this.knownJudge) {
      const doubted = new Set(refutations.map(({ goal }) => goals[goal].check));
      for (const [goal, { check }] of goals.entries()) if (open.nextRow(goal, 0) >= 0) doubted.add(check);
      const isWhole = this.problem.totals.map((total) => total > 0);
      this.knownJudge = new Judge(
        this.sites.netlist,
        this.demands,
        this.samples,
        (check) => isWhole[check] && !doubted.has(check),
        this.means,
      );
    }
    this.knownJudge.means = this.means;
    return this.knownJudge;
  }

  private survivors(): Net[] {
    this.alive = this.alive.filter((net) => this.samples.needOf(net));
    return [...this.alive];
  }

  private guessesFor(net: Net): Guesses {
    const { sites } = this;
    const pool = (): Net[] => {
      if (this.knownPool) return this.knownPool;
      const { gates, inputs, registers, faninCount } = sites.netlist;
      const shown = new Set([
        ...inputs.map((port) => port.net),
        ...registers.map(({ state, load }) => load?.output ?? state),
      ]);
      const inner = this.judge.usable.filter(
        (own) => sites.isSite(own) && !sites.buffers.has(own) && gates[own] > Gate.Unknown && faninCount[own] > 0,
      );
      this.knownPool = [...new Set([...shown, ...inner.filter((own) => sites.nameOf(own)), ...inner])];
      return this.knownPool;
    };
    return new Guesses(net, sites, this.samples, pool);
  }

  private onlyReaderOf(net: Net): Net | undefined {
    const readers = this.samples.fanout.readersOf(net);
    return readers.length === 1 && !this.samples.demandsOn.has(net) ? readers[0] : undefined;
  }

  /** A single fix lies in the cone of every broken demand. */
  private narrow(): void {
    const { samples, sites, means } = this;
    const broken = [...new Set(samples.batches.flatMap((batch) => batch.broken.map(({ net }) => net)))];
    const cones = [...broken.slice(0, 4), ...broken.slice(4).slice(-4)].map((net) => markCone(sites.netlist, [net]));
    const isAlive = new Uint8Array(sites.netlist.order.length);
    for (const net of sites.netlist.order.toReversed()) {
      if (sites.netlist.gates[net] < Gate.Unknown || !cones.every((cone) => cone[net])) continue;
      const reader = this.onlyReaderOf(net);
      if (reader !== undefined && !isAlive[reader]) continue;
      if (means.deadline.expired) return;
      isAlive[net] = Number(samples.needOf(net) !== undefined);
      if (isAlive[net] && sites.isSite(net)) this.alive.unshift(net);
    }
    this.isComplete = true;
  }
}
