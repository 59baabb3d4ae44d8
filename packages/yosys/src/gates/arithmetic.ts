import { range } from "@careset/core";
import { type Bit, ONE, UNKNOWN, type Word, ZERO } from "../rtlil/model.ts";
import { type Graph, isDefinite, Op } from "./graph.ts";

export function resized(word: Word, width: number, isSigned = false): Bit[] {
  return range(width).map((at) => word[at] ?? (isSigned ? word.at(-1) : undefined) ?? ZERO);
}

/** The same number without the bits that only extend it. */
export function trimmed(word: Word, isSigned: boolean): Word {
  let { length } = word;
  while (length > 1 && word[length - 1] === (isSigned ? word[length - 2] : ZERO)) length--;
  return word.slice(0, length);
}

export function inverted(graph: Graph, word: Word): Bit[] {
  return word.map((bit) => graph.not(bit));
}

export function either(graph: Graph, select: Bit, low: Word, high: Word): Bit[] {
  return low.map((bit, at) => graph.mux(select, bit, high[at]));
}

/** The sum of two words of one width, with the last carry above it. */
function addWithCarry(graph: Graph, a: Word, b: Word, carryIn: Bit): Bit[] {
  let carry = carryIn;
  const sum = a.map((bit, at) => {
    const result = graph.parity(bit, b[at], carry);
    carry = graph.majority(bit, b[at], carry);
    return result;
  });
  return [...sum, carry];
}

export function add(graph: Graph, a: Word, b: Word, carry = ZERO): Bit[] {
  return addWithCarry(graph, a, b, carry).slice(0, -1);
}

export function subtract(graph: Graph, a: Word, b: Word): Bit[] {
  return add(graph, a, inverted(graph, b), ONE);
}

export function negated(graph: Graph, word: Word): Bit[] {
  return subtract(graph, resized([], word.length), word);
}

export function isLess(graph: Graph, a: Word, b: Word, isSigned: boolean): Bit {
  const ordered = (word: Word): Word => (isSigned ? word.with(-1, graph.not(word[word.length - 1])) : word);
  const [left, right] = [inverted(graph, ordered(a)), ordered(b)];
  return left.reduce((carry, bit, at) => graph.majority(bit, right[at], carry), ZERO);
}

/** The row of a signed multiplier's top bit is subtracted. Rows are added three at a time, without carrying along. */
export function multiply(graph: Graph, first: Word, second: Word, width: number, isSigned: boolean): Bit[] {
  const [a, b] = [first, second]
    .map((word) => trimmed(word.slice(0, width), isSigned))
    .sort((x, y) => y.length - x.length);
  if (a.every(isDefinite) !== b.every(isDefinite))
    return b.every(isDefinite) ? scaled(graph, a, b, width, isSigned) : scaled(graph, b, a, width, isSigned);
  const shifted = (word: Word, by: number): Bit[] => resized([...resized([], by), ...word], width);
  let rows = b.flatMap((bit, at) => {
    const isSubtracted = isSigned && at === b.length - 1;
    const products = new Map(a.map((factor) => [factor, graph.and(isSubtracted ? graph.not(factor) : factor, bit)]));
    const row = shifted(
      resized(
        a.map((factor) => products.get(factor) as Bit),
        width - at,
        isSigned,
      ),
      at,
    );
    return isSubtracted ? [row, shifted([bit], at)] : [row];
  });
  rows = rows.filter((row) => row.some((bit) => bit !== ZERO));
  for (let at = 0; at + 2 < rows.length; at += 3) {
    const [x, y, z] = rows.slice(at, at + 3);
    const carries = x.slice(0, -1).map((bit, column) => graph.majority(bit, y[column], z[column]));
    rows.push(
      x.map((bit, column) => graph.parity(bit, y[column], z[column])),
      shifted(carries, 1),
    );
    rows.fill([], at, at + 3);
  }
  const [x = [], y = []] = rows.filter((row) => row.length > 0);
  return add(graph, resized(x, width), resized(y, width));
}

/**
 * A word times a constant, in a form that the engines can follow as a sum. Adders that meet one bit twice shrink to gates
 * that hide it. So signs are turned instead of extended, with a constant to make up for that, and half adders are few.
 */
function scaled(graph: Graph, word: Word, factor: Word, width: number, isSigned: boolean): Bit[] {
  const digits = BigInt(`0b0${factor.toReversed().join("")}`);
  const value = isSigned ? BigInt.asIntN(factor.length, digits) : digits;
  const offset = isSigned ? 1n << BigInt(word.length - 1) : 0n;
  const ends = [-offset * value, ((1n << BigInt(word.length)) - 1n - offset) * value];
  const needed = Math.max(...ends.map((end) => (end < 0n ? ~end : end).toString(2).length)) + Number(isSigned);
  const columns = range(Math.min(width, needed)).map((): Bit[] => []);
  const raised = isSigned ? word.with(-1, graph.not(word[word.length - 1])) : word;
  let constant = 0n;
  for (const [shift, digit] of factor.entries()) {
    if (digit === ZERO) continue;
    const isSubtracted = isSigned && shift === factor.length - 1;
    constant += (BigInt(isSubtracted) - offset) << BigInt(shift);
    for (const [at, bit] of (isSubtracted ? inverted(graph, raised) : raised).entries())
      if (bit !== ZERO) columns[shift + at]?.push(bit);
  }
  for (const [at, bits] of columns.entries()) {
    const hasOne = ((constant >> BigInt(at)) & 1n) === 1n;
    while (bits.length > 2) {
      const [x, y, z] = bits.splice(0, 3);
      bits.push(graph.parity(x, y, z));
      columns[at + 1]?.push(graph.majority(x, y, z));
    }
    if (hasOne && bits.length === 2) {
      const [x, y] = bits.splice(0, 2);
      bits.push(graph.parity(x, y, ONE));
      columns[at + 1]?.push(graph.or(x, y));
    } else if (hasOne) bits.push(ONE);
  }
  const [x, y] = [0, 1].map((row) => columns.map((bits) => bits[row] ?? ZERO));
  return resized(add(graph, x, y), width, isSigned);
}

/** Division toward zero, of words of one width. */
export function divide(graph: Graph, a: Word, b: Word, isSigned: boolean): Record<"quotient" | "remainder", Word> {
  const signOf = (word: Word): Bit => (isSigned ? word[word.length - 1] : ZERO);
  const withSign = (word: Word, sign: Bit): Word =>
    sign === ZERO ? word : either(graph, sign, word, negated(graph, word));
  const divisor = withSign(b, signOf(b));
  const [quotient, rest] = [[...a], [...withSign(a, signOf(a))]];
  for (let at = a.length - 1; at >= 0; at--) {
    const [upper, width] = [rest.slice(at), a.length - at];
    const difference = addWithCarry(graph, upper, inverted(graph, divisor.slice(0, width)), ONE);
    quotient[at] = graph.and(difference[width], graph.not(graph.any(divisor.slice(width))));
    rest.splice(at, width, ...either(graph, quotient[at], upper, difference));
  }
  return { quotient: withSign(quotient, graph.xor(signOf(a), signOf(b))), remainder: withSign(rest, signOf(a)) };
}

/** A negative exponent gives 0, but for the bases 1 and -1, and x for the base 0. */
export function power(graph: Graph, base: Word, exponent: Word, signs: readonly [boolean, boolean]): Word {
  const { length } = base;
  const sign = signs[1] ? exponent[exponent.length - 1] : ZERO;
  const size = trimmed(signs[1] ? exponent.slice(0, -1) : exponent, false);
  const one = resized([ONE], length);
  let [result, square]: Word[] = [one, base];
  for (const [at, bit] of size.entries()) {
    // From here on, an odd base has become 1 and an even one 0.
    if (at > 0 && at <= length) square = multiply(graph, square, square, length, false);
    if (bit !== ZERO) result = either(graph, bit, result, multiply(graph, result, square, length, false));
  }
  if (sign === ZERO) return result;
  const isMinusOne = signs[0] ? graph.reduce(Op.And, base) : ZERO;
  const fraction = resized([graph.and(base[0], graph.not(graph.any(base.slice(1))))], length);
  const reciprocal = either(graph, isMinusOne, fraction, either(graph, exponent[0], one, base));
  return either(
    graph,
    sign,
    result,
    reciprocal.map((bit) => graph.mux(graph.any(base), UNKNOWN, bit)),
  );
}
