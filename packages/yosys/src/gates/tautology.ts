import { ANY, type Bit, ONE, type Word, ZERO } from "../rtlil/model.ts";
import { folder, type Graph, isDefinite, Op } from "./graph.ts";

const MOST_GATES = 1000;
const MOST_STEPS = 200_000;

/** Whether patterns of 0, 1 and `ANY` leave out no value of their bits. It may say no to one that is too hard. */
export function coversAll(patterns: readonly Word[]): boolean {
  let steps = MOST_STEPS + 64 * patterns.length;
  const covers = (rest: readonly Word[], used: ReadonlySet<number>): boolean => {
    steps -= rest.length;
    if (rest.length === 0 || steps < 0) return false;
    const openIn = (pattern: Word): number => pattern.findIndex((bit, at) => bit !== ANY && !used.has(at));
    if (rest.some((pattern) => openIn(pattern) < 0)) return true;
    const at = openIn(rest[0]);
    const more = new Set(used).add(at);
    return [ONE, ZERO].every((other) =>
      covers(
        rest.filter((pattern) => pattern[at] !== other),
        more,
      ),
    );
  };
  return covers(patterns, new Set());
}

/**
 * Whether a node is 1 on all values of what it reads, by a decision diagram of the logic that is nearest to it.
 * `driverOf` leads on through a wire.
 */
export function isAlwaysTrue(graph: Graph, root: Bit, driverOf: (leaf: Bit) => Bit | undefined): boolean {
  const below = (node: Bit): Word =>
    graph.opOf(node) === Op.Leaf ? [driverOf(node) ?? []].flat() : graph.operandsOf(node);
  return [MOST_GATES / 8, MOST_GATES].some((most) => {
    const near = new Set([root]);
    for (const node of near) if (near.size < most) for (const operand of below(node)) near.add(operand);
    const diagram = new Diagram();
    const functionOf = folder<number>(
      (node) => (near.has(node) ? below(node) : []),
      (node, operands) => {
        if (isDefinite(node)) return node;
        if (operands.length === 0 || operands.some((operand) => operand === undefined)) return diagram.variable();
        return diagram.apply(graph.opOf(node), operands);
      },
    );
    return functionOf(root) === ONE && diagram.steps < MOST_STEPS;
  });
}

/** A reduced ordered binary decision diagram. Past `MOST_STEPS` its answers mean nothing. */
class Diagram {
  steps = 0;
  private readonly nodes: [level: number, low: number, high: number][] = [ZERO, ONE].map((end) => [-1, end, end]);
  private readonly unique = new Map<string, number>();
  private readonly results = new Map<string, number>();

  variable(): number {
    return this.node(this.nodes.length, ZERO, ONE);
  }

  apply(op: Op, [a, b, c]: readonly number[]): number {
    const not = (x: number): number => this.choose(x, ONE, ZERO);
    const xor = (x: number, y: number): number => this.choose(x, y, not(y));
    if (op === Op.Leaf) return a;
    if (op === Op.Not) return not(a);
    if (op === Op.And) return this.choose(a, ZERO, b);
    if (op === Op.Or) return this.choose(a, b, ONE);
    if (op === Op.Xor) return xor(a, b);
    if (op === Op.Parity) return xor(xor(a, b), c);
    return op === Op.Majority ? this.choose(xor(a, b), a, c) : this.choose(a, b, c);
  }

  private choose(select: number, low: number, high: number): number {
    if (select <= ONE || low === high) return select === ONE ? high : low;
    const key = `${select} ${low} ${high}`;
    let result = this.results.get(key);
    if (result !== undefined || ++this.steps >= MOST_STEPS) return result ?? ZERO;
    const top = Math.max(...[select, low, high].map((node) => this.nodes[node][0]));
    const part = (node: number, side: 1 | 2): number => (this.nodes[node][0] === top ? this.nodes[node][side] : node);
    const half = (side: 1 | 2): number => this.choose(part(select, side), part(low, side), part(high, side));
    result = this.node(top, half(1), half(2));
    this.results.set(key, result);
    return result;
  }

  private node(level: number, low: number, high: number): number {
    if (low === high) return low;
    const key = `${level} ${low} ${high}`;
    if (!this.unique.has(key)) this.unique.set(key, this.nodes.push([level, low, high]) - 1);
    return this.unique.get(key) as number;
  }
}
