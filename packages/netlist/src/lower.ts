import { IntList } from "@careset/core";
import { type Aig, FALSE, type Literal } from "./aig.ts";
import { allRows, Decomposer, MOST_TABLE_INPUTS, WHERE_ZERO } from "./decompose.ts";
import { checkDriven, DASH, Gate, markCone, type Net, type Netlist } from "./netlist.ts";

/** A three-valued signal as two literals: "is 1" and "is 0". X is neither. */
export interface Rails {
  readonly one: Literal;
  readonly zero: Literal;
}

export function binary(literal: Literal): Rails {
  return { one: literal, zero: literal ^ 1 };
}

const FEWEST_ROWS = 3;

export interface Leaves {
  input(index: number): Rails;
  register(index: number): Rails;
  /** What a constant x stands for. Without this it stays X. */
  unknown?(): Rails;
  /** The rails of a gate that need not be built. */
  known?(net: Net): Rails | undefined;
  /** Covers of few inputs may be built in another form, where no X reaches them. */
  readonly isCompact?: boolean;
}

/**
 * Builds the three-valued function of the gates as written, for the cones of `roots`. Where no X can reach a net, its
 * two rails are one node and its complement, so a circuit without X costs no more than a plain AIG.
 */
export function lower(netlist: Netlist, aig: Aig, roots: readonly Net[], leaves: Leaves): (net: Net) => Rails {
  const cone = markCone(netlist, roots);
  checkDriven(netlist, cone);
  const lowering = new Lowering(netlist, aig, leaves.isCompact ? new Decomposer() : undefined);
  for (const [index, { net }] of netlist.inputs.entries()) if (cone[net]) lowering.set(net, leaves.input(index));
  for (const [index, { state }] of netlist.registers.entries())
    if (cone[state]) lowering.set(state, leaves.register(index));
  const { order, gates } = netlist;
  for (let position = 0; position < order.length; position++) {
    const net = order[position];
    if (cone[net] === 0) continue;
    const known = leaves.known?.(net);
    if (known) lowering.set(net, known);
    else if (gates[net] > Gate.Unknown) lowering.lowerGate(net);
    else if (gates[net] === Gate.Unknown && leaves.unknown) lowering.set(net, leaves.unknown());
  }
  const { rails } = lowering;
  return (net) => ({ one: rails[2 * net + 1], zero: rails[2 * net] });
}

class Lowering {
  /** Entry `2 * net + v` is the literal for "the net is v". Both start false, which is X. */
  readonly rails: Int32Array;
  private readonly factors = new IntList();
  private readonly terms = new IntList();
  private readonly netlist: Netlist;
  private readonly aig: Aig;

  constructor(
    netlist: Netlist,
    aig: Aig,
    private readonly decomposer?: Decomposer,
  ) {
    this.netlist = netlist;
    this.aig = aig;
    this.rails = new Int32Array(netlist.gates.length * 2);
  }

  set(net: Net, { one, zero }: Rails): void {
    this.rails[2 * net] = zero;
    this.rails[2 * net + 1] = one;
  }

  lowerGate(net: Net): void {
    const { rails } = this;
    const { fanins } = this.netlist;
    const gate = this.netlist.gates[net];
    const first = this.netlist.faninStart[net];
    const end = first + this.netlist.faninCount[net];
    let definite = true;
    for (let at = first; at < end; at++)
      if (rails[2 * fanins[at]] !== (rails[2 * fanins[at] + 1] ^ 1)) definite = false;
    const flip = gate === Gate.Nand || gate === Gate.Or || gate === Gate.Xnor || gate === Gate.OffCover ? 1 : 0;
    if (gate === Gate.Mux) this.set(net, this.mux(fanins[first], fanins[first + 1], fanins[first + 2], definite));
    else if (gate === Gate.Xor || gate === Gate.Xnor) {
      const { one, zero } = this.parity(first, end, definite);
      this.set(net, flip ? { one: zero, zero: one } : { one, zero });
    } else {
      const surely = (definite ? this.decomposed(net) : undefined) ?? this.sumOfProducts(net, 0);
      rails[2 * net + (1 ^ flip)] = surely;
      rails[2 * net + flip] = (definite ? surely : this.sumOfProducts(net, 1)) ^ 1;
    }
  }

  /** The gate's OR of ANDs with each X read as `guess`: with 0 it is surely true, with 1 possibly true. */
  private sumOfProducts(net: Net, guess: 0 | 1): Literal {
    const { rails, factors, terms, aig } = this;
    const { fanins, covers } = this.netlist;
    const gate = this.netlist.gates[net];
    const first = this.netlist.faninStart[net];
    const width = this.netlist.faninCount[net];
    const isCover = gate >= Gate.OnCover;
    const uniform = gate <= Gate.Nand ? 1 : 0;
    const rows = isCover ? this.netlist.coverRows[net] : 1;
    terms.length = 0;
    for (let row = 0, cell = this.netlist.coverStart[net]; row < rows; row++) {
      factors.length = 0;
      for (let at = first; at < first + width; at++) {
        const wanted = isCover ? covers[cell++] : uniform;
        if (wanted !== DASH) factors.push(rails[2 * fanins[at] + (wanted ^ guess)] ^ guess);
      }
      terms.push(aig.andAll(factors.items, factors.length) ^ 1);
    }
    return aig.andAll(terms.items, terms.length) ^ 1;
  }

  /** A narrow cover of many rows as a smaller graph, if one is found. No X may reach it. */
  private decomposed(net: Net): Literal | undefined {
    const { netlist, decomposer } = this;
    const [inputs, rows] = [netlist.faninCount[net], netlist.coverRows[net]];
    if (!decomposer || netlist.gates[net] < Gate.OnCover || inputs > MOST_TABLE_INPUTS || rows < FEWEST_ROWS)
      return undefined;
    let [low, high, literals] = [0, 0, 0];
    for (let row = 0, cell = netlist.coverStart[net]; row < rows; row++) {
      let [points, halves] = [allRows(inputs), inputs > 5 ? 3 : 1];
      for (let input = 0; input < inputs; input++) {
        const wanted = netlist.covers[cell++];
        if (wanted === DASH) continue;
        literals++;
        if (input === 5) halves = 1 << wanted;
        else points &= WHERE_ZERO[input] ^ -wanted;
      }
      if (halves & 1) low |= points;
      if (halves & 2) high |= points;
    }
    const plan = decomposer.planFor({ inputs, low, high });
    const fanins = netlist.fanins.subarray(netlist.faninStart[net], netlist.faninStart[net] + inputs);
    return plan.cost < literals
      ? plan.build(
          this.aig,
          Array.from(fanins, (fanin) => this.rails[2 * fanin + 1]),
        )
      : undefined;
  }

  private parity(first: number, end: number, definite: boolean): Rails {
    const { rails, aig } = this;
    let sum = binary(FALSE);
    for (const fanin of this.netlist.fanins.subarray(first, end)) {
      const zero = rails[2 * fanin];
      const one = rails[2 * fanin + 1];
      sum = definite
        ? binary(aig.xor(sum.one, one))
        : {
            one: aig.or(aig.and(sum.one, zero), aig.and(sum.zero, one)),
            zero: aig.or(aig.and(sum.one, one), aig.and(sum.zero, zero)),
          };
    }
    return sum;
  }

  /** As Verilog's `?:`: under an unknown select, two equal values still give that value. */
  private mux(select: Net, low: Net, high: Net, definite: boolean): Rails {
    const { rails, aig } = this;
    const takesLow = rails[2 * select];
    const takesHigh = rails[2 * select + 1];
    const rail = (value: 0 | 1): Literal => {
      const a = rails[2 * low + value];
      const b = rails[2 * high + value];
      if (takesLow === (takesHigh ^ 1)) return aig.mux(takesHigh, a, b);
      return aig.or(aig.or(aig.and(takesLow, a), aig.and(takesHigh, b)), aig.and(a, b));
    };
    return definite ? binary(rail(1)) : { one: rail(1), zero: rail(0) };
  }
}
