import { type Deadline, lowestBit, workClock } from "@careset/core";
import {
  Aig,
  binary,
  FALSE,
  Gate,
  imageOf,
  type Literal,
  lower,
  type Net,
  type Netlist,
  type Rails,
  TRUE,
  X,
} from "@careset/netlist";
import type { Answer, Backend } from "@careset/sat";
import { LocalSolver, sweepGraph } from "@careset/sweep";
import type { Demands } from "./demands.ts";
import type { Patch } from "./patch.ts";
import { type Samples, wordOf } from "./samples.ts";

const [FEW_CONFLICTS, MANY_CONFLICTS] = [200, 5000];
const MOST_HINTS = 3;

/** Decides for all inputs what the samples suggest. `unsat` means that no input breaks a demand; after `sat` the samples have one that does. */
export class Judge {
  /** The nets that have a value. */
  readonly usable: Net[] = [];
  private readonly railsOf: (net: Net) => Rails;
  private readonly seam: number;
  private local: { readonly solver: LocalSolver; readonly room: number } | undefined;

  /** `isProved` tells the checks that the design meets as it is. */
  constructor(
    private readonly netlist: Netlist,
    private readonly demands: Demands,
    private readonly samples: Samples,
    private readonly isProved: (check: number) => boolean,
    public means: { readonly deadline: Deadline; readonly backend?: Backend },
  ) {
    const { order, gates, fanins, faninStart, faninCount } = netlist;
    const isUndefined = new Uint8Array(order.length);
    for (const net of order) {
      isUndefined[net] = Number(gates[net] === Gate.Undriven || gates[net] === Gate.Opaque);
      for (let at = 0; at < faninCount[net]; at++) isUndefined[net] |= isUndefined[fanins[faninStart[net] + at]];
      if (!isUndefined[net]) this.usable.push(net);
    }
    this.seam = demands.aig.count;
    this.railsOf = lower(netlist, demands.aig, this.usable, demands.leaves);
  }

  /** Whether, for every input, one of a net's two values meets all demands. */
  isSingleFix(net: Net): Answer {
    const { samples, demands, means } = this;
    if (demands.entangled?.[net]) return "unknown";
    // A signal of the specification that would do makes the two designs alike again, which is far easier to prove.
    for (let hints = 0; hints < MOST_HINTS && !means.deadline.expired; hints++) {
      const hint = this.hintFor(net);
      const answer = hint === undefined ? "unknown" : this.decide(this.breaches(net, binary(hint)));
      if (answer === "unsat") return answer;
      if (answer === "unknown") break;
    }
    if (!samples.needOf(net)) return "sat";
    const [low, high] = [FALSE, TRUE].map((level) => demands.aig.orAll(this.breaches(net, binary(level))));
    return this.decide([demands.aig.and(low, high)]);
  }

  /** Whether a patch at a net meets all demands. */
  mends(net: Net, { part, operands }: Patch): Answer {
    if (this.demands.entangled?.[net]) return "unknown";
    const [{ net: root }] = part.outputs;
    const leaves = { input: (index: number) => this.railsOf(operands[index]), register: () => binary(FALSE) };
    return this.decide(this.breaches(net, lower(part, this.demands.aig, [root], leaves)(root)));
  }

  private hintFor(net: Net): Literal | undefined {
    const [need, { batches }] = [this.samples.needOf(net), this.samples];
    workClock.charge(20 * this.seam);
    for (let literal = 0; need && literal < 2 * this.seam; literal++) {
      let at = batches.length - 1;
      for (; at >= 0; at--) {
        const word = wordOf(batches[at].nodes, literal);
        if ((need.on[at] & ~word) | (need.off[at] & word)) break;
      }
      if (at < 0) return literal;
    }
    return undefined;
  }

  /** Literals that are true where a demand is broken, once a net has other rails. */
  private breaches(net: Net, rails: Rails): Literal[] {
    const { aig, list, leaves } = this.demands;
    const isAfter = this.samples.fanout.after(net);
    const open = list.filter(
      (demand) => (isAfter[demand.net] || !this.isProved(demand.check)) && (demand.one | demand.zero) !== FALSE,
    );
    const known = (own: Net): Rails | undefined => (own === net ? rails : isAfter[own] ? undefined : this.railsOf(own));
    const railsOf = lower(
      this.netlist,
      aig,
      open.map((demand) => demand.net),
      { ...leaves, known },
    );
    workClock.charge(150 * isAfter.length);
    return open.map(({ net: own, one, zero }) =>
      aig.or(aig.and(one, railsOf(own).one ^ 1), aig.and(zero, railsOf(own).zero ^ 1)),
    );
  }

  private decide(literals: readonly Literal[]): Answer {
    const { aig } = this.demands;
    const any = aig.orAll(literals);
    if (any === FALSE) return "unsat";
    if (!this.local || this.local.room < aig.count) {
      const room = 2 * aig.count;
      this.local = { solver: new LocalSolver(aig, room), room };
    }
    this.local.solver.forget();
    const answer = this.ask(this.local.solver, aig, any, FEW_CONFLICTS);
    return answer === "unknown" && !this.means.deadline.expired ? this.sweep(literals) : answer;
  }

  private ask(solver: LocalSolver, { inputs }: Aig, literal: Literal, conflicts: number): Answer {
    const answer = literal === TRUE ? "sat" : solver.solve([literal], conflicts);
    const bitOf = (input: Literal): number => (literal === TRUE ? 0 : solver.modelValue(input >> 1) % X);
    if (answer === "sat") this.samples.addAround([Uint8Array.from(inputs, bitOf)]);
    return answer;
  }

  private sweep(literals: readonly Literal[]): Answer {
    const [{ deadline, backend }, whole, aig] = [this.means, this.demands.aig, new Aig()];
    for (const _ of whole.inputs) aig.addInput();
    const cone = whole.cone(literals);
    const images = whole.copyInto(aig, cone, (input) => aig.inputs[input]);
    const seam = (images[cone.findLast((node) => node < this.seam && whole.isAnd(node)) ?? 0] >> 1) + 1;
    let roots = literals.filter((literal) => literal !== FALSE).map((literal) => imageOf(images, literal));
    let point: Uint8Array | undefined;
    const swept = sweepGraph(
      { aig, seam },
      {
        deadline,
        roots: () => roots,
        shouldStop: () => point !== undefined || deadline.expired,
        simulated(wordOf, inputWord) {
          const lanes = point ? 0 : roots.reduce((all, root) => all | wordOf(root), 0);
          if (lanes !== 0)
            point = Uint8Array.from(aig.inputs, (_, input) => (inputWord(input) >>> lowestBit(lanes)) & 1);
        },
      },
      { localConflicts: 300, conflicts: 3000, mostUndecided: 20, backend },
    );
    if (point) {
      this.samples.addAround([point]);
      return "sat";
    }
    roots = swept.roots.filter((root) => root !== FALSE);
    const solver = roots.length > 0 && new LocalSolver(swept.aig);
    for (const root of roots) {
      const answer =
        !solver || deadline.expired
          ? "unknown"
          : this.ask(solver, swept.aig, root, backend ? 10 * MANY_CONFLICTS : MANY_CONFLICTS);
      if (answer !== "unsat") return answer;
    }
    return "unsat";
  }
}
