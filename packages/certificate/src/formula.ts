import { IntList } from "@careset/core";
import { DASH, faninsOf, Gate, markCone, type Net, type Netlist } from "@careset/netlist";

/** Twice a node, plus 1 for its complement. Node 0 is the constant 0. */
export type Bit = number;
export const [NO, YES]: Bit[] = [0, 1];

/** Whether a signal is 0, and whether it is 1. An x is neither. */
export type Signal = readonly [zero: Bit, one: Bit];
export const X: Signal = [NO, NO];

export const definite = (bit: Bit): Signal => [bit ^ 1, bit];
export const turned = (signal: Signal, flip: number): Signal => (flip ? [signal[1], signal[0]] : signal);
const isDefinite = ([zero, one]: Signal): boolean => zero === (one ^ 1);

/** Free variables and AND gates, just as they are asked for. Only constants are folded. */
export class Formula {
  /** The fanins of each node; -1 for a free variable and for the constant. */
  readonly left = new IntList();
  readonly right = new IntList();

  constructor() {
    this.free();
  }

  get count(): number {
    return this.left.length;
  }

  free(): Bit {
    return this.add(-1, -1);
  }

  and(a: Bit, b: Bit): Bit {
    return a === NO || b === NO ? NO : a === YES ? b : b === YES ? a : this.add(a, b);
  }

  or(a: Bit, b: Bit): Bit {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  all(bits: readonly Bit[]): Bit {
    return bits.reduce((product, bit) => this.and(product, bit), YES);
  }

  any(bits: readonly Bit[]): Bit {
    return bits.reduce((sum, bit) => this.or(sum, bit), NO);
  }

  choose(select: Bit, low: Bit, high: Bit): Bit {
    return this.or(this.and(select ^ 1, low), this.and(select, high));
  }

  /** Where `wanted` is definite, and `got` is not that. */
  misses(wanted: Signal, got: Signal): Bit {
    return this.or(this.and(wanted[0], got[0] ^ 1), this.and(wanted[1], got[1] ^ 1));
  }

  /** The three-valued signals of the nets that some roots depend on. */
  circuit(netlist: Netlist, roots: readonly Net[], inputs: readonly Signal[], state: readonly Signal[]): Signal[] {
    const [cone, signals] = [markCone(netlist, roots), new Array<Signal>(netlist.gates.length).fill(X)];
    for (const [at, { net }] of netlist.inputs.entries()) signals[net] = inputs[at] ?? X;
    for (const [at, register] of netlist.registers.entries()) signals[register.state] = state[at] ?? X;
    for (const net of netlist.order) {
      if (!cone[net] || netlist.gates[net] <= Gate.Unknown) continue;
      signals[net] = this.gate(
        netlist,
        net,
        Array.from(faninsOf(netlist, net), (fanin) => signals[fanin]),
      );
    }
    return signals;
  }

  private gate(netlist: Netlist, net: Net, fanins: readonly Signal[]): Signal {
    const gate = netlist.gates[net];
    const sum = (terms: readonly Signal[]): Signal => turned(this.product(terms.map((term) => turned(term, 1))), 1);
    const pair = (a: Signal, b: Signal): Signal => this.product([a, b]);
    const flip = Number(gate === Gate.Nand || gate === Gate.Nor || gate === Gate.Xnor || gate === Gate.OffCover);
    if (gate <= Gate.Nand) return turned(this.product(fanins), flip);
    if (gate <= Gate.Nor) return turned(sum(fanins), flip);
    if (gate <= Gate.Xnor)
      return turned(
        fanins.reduce((a, b) => sum([pair(a, turned(b, 1)), pair(turned(a, 1), b)]), definite(NO)),
        flip,
      );
    if (gate === Gate.Mux) {
      const [select, low, high] = fanins;
      // Under an unknown select, two equal values still give that value.
      return sum([pair(turned(select, 1), low), pair(select, high), ...(isDefinite(select) ? [] : [pair(low, high)])]);
    }
    const rows = Array.from({ length: netlist.coverRows[net] }, (_, row) => {
      const cells = netlist.covers.subarray(netlist.coverStart[net] + row * fanins.length);
      return this.product(fanins.flatMap((fanin, at) => (cells[at] === DASH ? [] : [turned(fanin, 1 - cells[at])])));
    });
    return turned(sum(rows), flip);
  }

  private product(factors: readonly Signal[]): Signal {
    const one = this.all(factors.map(([, bit]) => bit));
    return factors.every(isDefinite) ? definite(one) : [this.any(factors.map(([bit]) => bit)), one];
  }

  private add(left: Bit, right: Bit): Bit {
    this.left.push(left);
    this.right.push(right);
    return 2 * (this.count - 1);
  }
}
