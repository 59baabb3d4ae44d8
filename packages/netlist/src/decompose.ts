import type { Aig, Literal } from "./aig.ts";

export const MOST_TABLE_INPUTS = 6;

/** A truth table, with the first input changing fastest. `high` is the half in which a sixth input is 1. */
export interface Table {
  readonly inputs: number;
  readonly low: number;
  readonly high: number;
}

/** How to build a table from smaller ones, and how many nodes that takes if they share none. */
interface Plan {
  readonly cost: number;
  build(aig: Aig, inputs: readonly Literal[]): Literal;
}

/** For each input, the rows of 32 in which it is 0. */
export const WHERE_ZERO = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];

const tableOf = (inputs: number, low: number): Table => ({ inputs, low, high: 0 });
export const allRows = (inputs: number): number => (inputs >= 5 ? -1 : (1 << (1 << inputs)) - 1);

function half(word: number, input: number, value: number): number {
  let rows = (word >>> (value << input)) & WHERE_ZERO[input];
  for (let above = input; above < 4; above++) rows = (rows | (rows >>> (1 << above))) & WHERE_ZERO[above + 1];
  return rows;
}

/** The table over the other inputs, as one word. */
function cofactor({ low, high }: Table, input: number, value: number): number {
  if (input === 5) return value ? high : low;
  return half(low, input, value) | (half(high, input, value) << 16);
}

/**
 * Builds small graphs for small truth tables. As a sum of products, a lookup table with exclusive ors in it takes ten
 * times the nodes, and hides what it shares with the circuit that it was made from.
 */
export class Decomposer {
  private readonly plans = new Map<number | string, Plan>();

  planFor(table: Table): Plan {
    const key = table.inputs <= 5 ? table.low * 8 + table.inputs : `${table.low} ${table.high}`;
    let plan = this.plans.get(key);
    if (!plan) {
      plan = table.inputs === 0 ? { cost: 0, build: () => table.low } : (this.byPair(table) ?? this.byInput(table));
      this.plans.set(key, plan);
    }
    return plan;
  }

  /** Two inputs that matter only through one gate. */
  private byPair(table: Table): Plan | undefined {
    const rest = table.inputs - 2;
    for (let second = 1; second < table.inputs && rest > 0; second++) {
      const halves = [0, 1].map((value) => tableOf(rest + 1, cofactor(table, second, value)));
      for (let first = 0; first < second; first++) {
        const same = cofactor(halves[0], first, 0);
        let [other, gate] = [same, 0];
        for (let row = 1; row < 4 && gate >= 0; row++) {
          const quarter = cofactor(halves[row >> 1], first, row & 1);
          if (quarter === same) continue;
          gate = gate === 0 || quarter === other ? gate | (1 << row) : -1;
          other = quarter;
        }
        if (gate < 0) continue;
        const [inner, outer] = [tableOf(2, gate), tableOf(rest + 1, same | (other << (1 << rest)))];
        const [below, above] = [this.planFor(inner), this.planFor(outer)];
        return {
          cost: below.cost + above.cost,
          build: (aig, inputs) =>
            above.build(aig, [
              ...inputs.filter((_, at) => at !== first && at !== second),
              below.build(aig, [inputs[first], inputs[second]]),
            ]),
        };
      }
    }
    return undefined;
  }

  /** The cheapest expansion by one input: Shannon's, or one of Davio's two. */
  private byInput(table: Table): Plan {
    const [rest, all] = [table.inputs - 1, allRows(table.inputs - 1)];
    let best: Plan | undefined;
    for (let input = 0; input <= rest; input++) {
      const offer = (nodes: number, a: number, b: number, join: Join): void => {
        const [first, second] = [this.planFor(tableOf(rest, a)), this.planFor(tableOf(rest, b))];
        const cost = nodes + first.cost + second.cost;
        if (best && best.cost <= cost) return;
        best = {
          cost,
          build(aig, inputs) {
            const others = inputs.toSpliced(input, 1);
            return join(aig, inputs[input], first.build(aig, others), second.build(aig, others));
          },
        };
      };
      const [zero, one] = [cofactor(table, input, 0), cofactor(table, input, 1)];
      const constants = [zero, one].filter((rows) => rows === 0 || rows === all).length;
      if (zero === one) offer(0, zero, 0, (_aig, _select, a) => a);
      else if (constants > 0) offer(2 - constants, zero, one, chosen);
      else if ((zero & ~one) === 0) offer(2, zero, one, (aig, select, a, b) => aig.or(a, aig.and(select, b)));
      else if ((one & ~zero) === 0) offer(2, zero, one, (aig, select, a, b) => aig.or(b, aig.and(select ^ 1, a)));
      else {
        const nodes = (zero ^ one) === all ? 3 : 4;
        offer(3, zero, one, chosen);
        offer(nodes, zero, zero ^ one, (aig, select, a, b) => aig.xor(a, aig.and(select, b)));
        offer(nodes, one, zero ^ one, (aig, select, a, b) => aig.xor(a, aig.and(select ^ 1, b)));
      }
    }
    return best as Plan;
  }
}

type Join = (aig: Aig, select: Literal, a: Literal, b: Literal) => Literal;
const chosen: Join = (aig, select, a, b) => aig.mux(select, a, b);
