import { range } from "@careset/core";
import { type Bit, type Cell, isSet, ONE, UNKNOWN, type Word, ZERO } from "../rtlil/model.ts";
import { add, divide, inverted, isLess, multiply, negated, power, resized, subtract, trimmed } from "./arithmetic.ts";
import { type Graph, isConstant, isDefinite, Op } from "./graph.ts";
import { decoder, firstOf, picked, several, shifted, stretches } from "./selection.ts";

/** The operands of a cell. `a` and `b` have the result's width, and `pair` has both at the wider of theirs. */
class Operands {
  readonly A: Word;
  readonly B: Word;
  readonly S: Word;
  readonly width: number;
  readonly signs: [boolean, boolean];
  readonly isSigned: boolean;

  constructor(readonly cell: Cell) {
    const { A = [], B, S = [], Y = [] } = cell.connections;
    [this.A, this.B, this.S, this.width] = [A, B ?? [], S, Y.length];
    this.signs = [isSet(cell.parameters.A_SIGNED), isSet(cell.parameters.B_SIGNED)];
    this.isSigned = this.signs[0] && (!B || this.signs[1]);
  }

  get a(): Word {
    return resized(this.A, this.width, this.isSigned);
  }

  get b(): Word {
    return resized(this.B, this.width, this.isSigned);
  }

  /** Without the bits that only extend them, and with `spare` more. */
  pair(spare = 0): [Word, Word] {
    const [a, b] = [this.A, this.B].map((word) => trimmed(word, this.isSigned));
    const width = Math.max(1, a.length, b.length) + spare;
    return [resized(a, width, this.isSigned), resized(b, width, this.isSigned)];
  }
}

type Operator = (graph: Graph, operands: Operands) => Word;

const zipped = (a: Word, b: Word, join: (x: Bit, y: Bit) => Bit): Word => a.map((bit, at) => join(bit, b[at]));
const bitwise =
  (op: Op): Operator =>
  (graph, { a, b }) =>
    zipped(a, b, (x, y) => graph.make(op, [x, y]));
const reducing =
  (op: Op): Operator =>
  (graph, { A }) => [graph.reduce(op, A)];
const negating =
  (operator: Operator): Operator =>
  (graph, operands) =>
    inverted(graph, operator(graph, operands));
const numeric =
  (operator: Operator): Operator =>
  (graph, operands) =>
    graph.spoiled(operator(graph, operands), graph.doubt([...operands.A, ...operands.B]));
const less = (isSwapped: boolean): Operator =>
  numeric((graph, operands) => {
    const [a, b] = operands.pair();
    return [isLess(graph, isSwapped ? b : a, isSwapped ? a : b, operands.isSigned)];
  });
const division = (part: "quotient" | "remainder"): Operator =>
  numeric((graph, operands) => {
    const { B, width, isSigned } = operands;
    const isDefined = graph.any(B);
    const result = resized(divide(graph, ...operands.pair(Number(isSigned)), isSigned)[part], width, isSigned);
    return result.map((bit) => graph.mux(isDefined, UNKNOWN, bit));
  });
const shift =
  (direction: 1 | -1, keepsSign = false): Operator =>
  (graph, { A, B, width, signs }) => {
    const word = resized(A, Math.max(A.length, width), signs[0]);
    const fill = keepsSign && signs[0] ? (word.at(-1) ?? ZERO) : ZERO;
    return shifted(graph, word, B, width, { direction, isSigned: false, fill, isSelection: false });
  };
const selection =
  (fill: Bit): Operator =>
  (graph, { A, B, width, signs }) => {
    const word = fill === ZERO ? resized(A, Math.max(A.length, width), signs[0]) : A;
    return shifted(graph, word, B, width, { direction: 1, isSigned: signs[1], fill, isSelection: true });
  };
const differs: Operator = (graph, operands) => [graph.any(zipped(...operands.pair(), (x, y) => graph.xor(x, y)))];
const chunks = (word: Word, count: number, width: number): Word[] =>
  range(count).map((at) => resized(word.slice(at * width), width));

/** The opposite of `===`. A bit that is 0 or 1 is no x; where it may be x itself, we cannot tell. */
export function differsExactly(graph: Graph, a: Bit, b: Bit): Bit {
  if (isConstant(a) && isConstant(b)) return a === b ? ZERO : ONE;
  const isOdd = (bit: Bit): boolean => isConstant(bit) && !isDefinite(bit);
  return isOdd(a) || isOdd(b) ? graph.not(graph.doubt([isOdd(a) ? b : a])) : graph.xor(a, b);
}
const notIdentical: Operator = (graph, operands) => [
  graph.any(zipped(...operands.pair(), (x, y) => differsExactly(graph, x, y))),
];

const OPERATORS = new Map<string, Operator>(
  Object.entries({
    $buf: (_, { a }) => a,
    $pos: (_, { a }) => a,
    $not: (graph, { a }) => inverted(graph, a),
    $and: bitwise(Op.And),
    $or: bitwise(Op.Or),
    $xor: bitwise(Op.Xor),
    $xnor: negating(bitwise(Op.Xor)),
    $reduce_and: reducing(Op.And),
    $reduce_or: reducing(Op.Or),
    $reduce_bool: reducing(Op.Or),
    $reduce_xor: reducing(Op.Xor),
    $reduce_xnor: negating(reducing(Op.Xor)),
    $logic_not: negating(reducing(Op.Or)),
    $logic_and: (graph, { A, B }) => [graph.and(graph.any(A), graph.any(B))],
    $logic_or: (graph, { A, B }) => [graph.or(graph.any(A), graph.any(B))],
    $ne: differs,
    $eq: negating(differs),
    $nex: notIdentical,
    $eqx: negating(notIdentical),
    $bweqx: (graph, { a, b }) => zipped(a, b, (x, y) => graph.not(differsExactly(graph, x, y))),
    $lt: less(false),
    $gt: less(true),
    $ge: negating(less(false)),
    $le: negating(less(true)),
    $neg: numeric((graph, { a }) => negated(graph, a)),
    $add: numeric((graph, { a, b }) => add(graph, a, b)),
    $sub: numeric((graph, { a, b }) => subtract(graph, a, b)),
    $mul: numeric((graph, { A, B, width, isSigned }) => multiply(graph, A, B, width, isSigned)),
    $div: division("quotient"),
    $mod: division("remainder"),
    $pow: numeric((graph, { A, B, width, signs }) =>
      power(graph, resized(A, Math.max(A.length, width), signs[0]), B, signs),
    ),
    $shl: shift(-1),
    $sshl: shift(-1),
    $shr: shift(1),
    $sshr: shift(1, true),
    $shift: selection(ZERO),
    $shiftx: selection(UNKNOWN),
    $mux: (graph, { a, b, S }) => zipped(a, b, (low, high) => graph.choice(S[0] ?? UNKNOWN, low, high)),
    $bwmux: (graph, { a, b, S }) => a.map((low, at) => graph.mux(S[at] ?? UNKNOWN, low, b[at])),
    $bmux: (graph, { A, S, width }) => picked(graph, S, chunks(A, A.length / width, width), width),
    $demux: (graph, { A, S, width }) => {
      const isAt = decoder(graph, S);
      return range(width).map((at) => graph.and(A[at % A.length] ?? ZERO, isAt(Math.floor(at / A.length))));
    },
    $pmux: (graph, { a, B, S, width }) => {
      const [words, anyOf, isClash] = [chunks(B, S.length, width), stretches(graph, S), several(graph, S)];
      return a.map((otherwise, at) =>
        graph.choice(isClash, firstOf(graph, [...words.map((word) => word[at]), otherwise], anyOf) as Bit, UNKNOWN),
      );
    },
    $tribuf: (graph, { a, cell }) => a.map((bit) => graph.tristate(cell.connections.EN?.[0] ?? UNKNOWN, bit)),
  } satisfies Record<string, Operator>),
);

export function isOperator(type: string): boolean {
  return OPERATORS.has(type);
}

/** The value of a cell that holds no state, as a simulator has it. */
export function resultOf(graph: Graph, cell: Cell): Word {
  const operands = new Operands(cell);
  return operands.width > 0 ? resized(OPERATORS.get(cell.type)?.(graph, operands) ?? [], operands.width) : [];
}

/** About how many gates a product or a quotient takes, which is known long before they are built. */
export function gatesOf(cell: Cell): number {
  if (!/^\$(mul|div|mod)$/.test(cell.type)) return 0;
  const { A, B, width, isSigned } = new Operands(cell);
  const [a, b] = [A, B].map((word) => trimmed(word, isSigned).filter((bit) => !isConstant(bit)).length);
  return cell.type === "$mul" ? 1.5 * Math.min(a, width) * Math.min(b, width) : a * b;
}
