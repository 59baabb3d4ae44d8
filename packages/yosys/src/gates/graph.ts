import { IntList } from "@careset/core";
import { type Bit, FIRST_WIRE_BIT, FLOAT, ONE, UNKNOWN, type Word, ZERO } from "../rtlil/model.ts";

/** `Choice` is a multiplexer that the user wrote: a z passes through it. The operands of both are select, low, high. */
export const Op = { Leaf: 0, Not: 1, And: 2, Or: 3, Xor: 4, Mux: 5, Choice: 6, Parity: 7, Majority: 8 } as const;
export type Op = (typeof Op)[keyof typeof Op];

const ARITY = [0, 1, 2, 2, 2, 3, 3, 3, 3];
const NONE = -1;

export const isConstant = (bit: Bit): boolean => bit < FIRST_WIRE_BIT;
export const isDefinite = (bit: Bit): boolean => bit <= ONE;
/** To a gate, a z is an x. */
const sensed = (bit: Bit): Bit => (bit > UNKNOWN && isConstant(bit) ? UNKNOWN : bit);

/** The three-valued logic of one module, in any order. It folds constants, and nothing that would lose an x. */
export class Graph {
  /** The number of the source line for new nodes. */
  place = 0;
  private readonly fields = new IntList(1024);

  /** The first nodes are the constants and the bits of the module's wires. `onGrowth` hears the count now and then. */
  constructor(
    bitCount: number,
    private readonly onGrowth: (count: number) => void,
  ) {
    while (this.count < bitCount) this.leaf();
  }

  get count(): number {
    return this.fields.length / 5;
  }

  opOf(node: Bit): Op {
    return this.fields.items[5 * node] as Op;
  }

  placeOf(node: Bit): number {
    return this.fields.items[5 * node + 1];
  }

  operandsOf(node: Bit): Bit[] {
    const { items } = this.fields;
    const operands: Bit[] = [];
    for (let at = 0; at < ARITY[items[5 * node]]; at++) operands.push(items[5 * node + 2 + at]);
    return operands;
  }

  leaf(): Bit {
    return this.add(Op.Leaf, NONE);
  }

  not(a: Bit): Bit {
    if (isConstant(a)) return isDefinite(a) ? a ^ 1 : UNKNOWN;
    return this.opOf(a) === Op.Not ? this.operandsOf(a)[0] : this.add(Op.Not, a);
  }

  and(a: Bit, b: Bit): Bit {
    if (a === ZERO || b === ZERO) return ZERO;
    return a === ONE || a === b ? sensed(b) : b === ONE ? sensed(a) : this.add(Op.And, sensed(a), sensed(b));
  }

  or(a: Bit, b: Bit): Bit {
    if (a === ONE || b === ONE) return ONE;
    return a === ZERO || a === b ? sensed(b) : b === ZERO ? sensed(a) : this.add(Op.Or, sensed(a), sensed(b));
  }

  xor(a: Bit, b: Bit): Bit {
    if (!isConstant(a) && !isConstant(b)) return this.add(Op.Xor, a, b);
    const [fixed, other] = isConstant(a) ? [a, b] : [b, a];
    return fixed === ZERO ? sensed(other) : fixed === ONE ? this.not(other) : UNKNOWN;
  }

  mux(select: Bit, low: Bit, high: Bit, op: Op = Op.Mux): Bit {
    if (isDefinite(select) || low === high) return select === ONE ? high : low;
    if (low === ZERO && high === ONE) return sensed(select);
    if (isConstant(select) && isConstant(low) && isConstant(high)) return UNKNOWN;
    return this.add(op, sensed(select), low, high);
  }

  choice(select: Bit, low: Bit, high: Bit): Bit {
    return this.mux(select, low, high, Op.Choice);
  }

  tristate(enable: Bit, value: Bit): Bit {
    return this.choice(enable, FLOAT, sensed(value));
  }

  parity(a: Bit, b: Bit, c: Bit): Bit {
    if (isConstant(a) || isConstant(b)) return this.xor(this.xor(a, b), c);
    return isConstant(c) ? this.xor(this.xor(a, b), c) : this.add(Op.Parity, a, b, c);
  }

  majority(a: Bit, b: Bit, c: Bit): Bit {
    const [fixed, first, second] = isDefinite(a) ? [a, b, c] : isDefinite(b) ? [b, a, c] : [c, a, b];
    if (!isDefinite(fixed)) return this.add(Op.Majority, sensed(a), sensed(b), sensed(c));
    return fixed === ONE ? this.or(first, second) : this.and(first, second);
  }

  /** A balanced tree of one operator. */
  reduce(op: Op, word: Word): Bit {
    if (word.length < 2) return sensed(word[0] ?? (op === Op.And ? ONE : ZERO));
    const half = word.length >> 1;
    return this.make(op, [this.reduce(op, word.slice(0, half)), this.reduce(op, word.slice(half))]);
  }

  any(word: Word): Bit {
    return this.reduce(Op.Or, word);
  }

  /** x if a bit is x, and otherwise 0. Where no x can come, it costs the engines nothing. */
  doubt(word: Word): Bit {
    return [...new Set(word)].reduce((sum, bit) => this.parity(bit, bit, sum), ZERO);
  }

  /** Verilog's arithmetic makes all of a result x if one bit of an operand is. */
  spoiled(word: Word, doubt: Bit): Bit[] {
    return word.map((bit) => this.xor(bit, doubt));
  }

  make(op: Op, [a, b, c]: Word): Bit {
    if (op === Op.Not) return this.not(a);
    if (op === Op.And) return this.and(a, b);
    if (op === Op.Or) return this.or(a, b);
    if (op === Op.Xor) return this.xor(a, b);
    if (op === Op.Parity) return this.parity(a, b, c);
    return op === Op.Majority ? this.majority(a, b, c) : this.mux(a, b, c, op);
  }

  private add(op: Op, a: Bit, b = NONE, c = NONE): Bit {
    const { fields, count } = this;
    if (count % 4096 === 4095) this.onGrowth(count);
    fields.push(op);
    fields.push(this.place);
    fields.push(a);
    fields.push(b);
    fields.push(c);
    return count;
  }
}

/**
 * Returns a function that works out a value for a node from those of the nodes `below` it, each once and without
 * recursion. On a loop, the value of the node that closes it is missing.
 */
export function folder<T>(below: (node: Bit) => Word, combine: (node: Bit, values: T[]) => T): (root: Bit) => T {
  const values = new Map<Bit, T | undefined>();
  return (root) => {
    const pending: (Bit | [Bit, Word])[] = [root];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (typeof next !== "number")
        values.set(
          next[0],
          combine(
            next[0],
            next[1].map((node) => values.get(node) as T),
          ),
        );
      else if (!values.has(next)) {
        const nodes = below(next);
        values.set(next, undefined);
        pending.push([next, nodes]);
        for (let at = nodes.length - 1; at >= 0; at--) pending.push(nodes[at]);
      }
    }
    return values.get(root) as T;
  };
}

/** Returns a function that rebuilds a node with some leaves replaced by other logic, which is rebuilt too. */
export function rewriter(graph: Graph, replacementOf: (leaf: Bit) => Bit | undefined): (root: Bit) => Bit {
  const below = (node: Bit): Word => {
    if (graph.opOf(node) !== Op.Leaf) return graph.operandsOf(node);
    const replacement = isConstant(node) ? undefined : replacementOf(node);
    return replacement === undefined ? [] : [replacement];
  };
  return folder<Bit>(below, (node, images) => {
    if (graph.opOf(node) === Op.Leaf) return images[0] ?? node;
    const operands = graph.operandsOf(node);
    const rebuilt = operands.map((operand, at) => images[at] ?? operand);
    if (rebuilt.every((image, at) => image === operands[at])) return node;
    graph.place = graph.placeOf(node);
    return graph.make(graph.opOf(node), rebuilt);
  });
}
