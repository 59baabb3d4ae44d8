/** Products of residues of so many bits can be made exact in floating point. */
export const MOST_BITS = 52;
const HALF = 2 ** (MOST_BITS / 2);
const SPARE_BITS = 32 - MOST_BITS / 2;

/** Arithmetic on the factors of relations: modulo 2 to the `bits`, or in whole numbers where those are too many. */
export class Factors {
  /** It is infinite for whole numbers. */
  readonly modulus: number;
  private readonly reciprocal: number;

  constructor(bits: number) {
    this.modulus = bits <= MOST_BITS ? 2 ** bits : Number.POSITIVE_INFINITY;
    this.reciprocal = 1 / this.modulus;
  }

  /** `a` less `times` `b`, as near to 0 as it can be. It is NaN where a whole number could have lost a digit. */
  minus(a: number, times: number, b: number): number {
    const { modulus } = this;
    const product = times * b;
    if (Math.abs(product) < HALF * HALF) return this.wrap(a - product);
    if (modulus === Number.POSITIVE_INFINITY) return Number.NaN;
    const highTimes = Math.floor(times / HALF);
    const highB = Math.floor(b / HALF);
    const lowTimes = times - highTimes * HALF;
    const lowB = b - highB * HALF;
    const middle = ((Math.imul(highTimes, lowB) + Math.imul(highB, lowTimes)) << SPARE_BITS) >> SPARE_BITS;
    return this.wrap(a - middle * HALF - lowTimes * lowB);
  }

  /** An odd number that makes a power of two of a factor. Among whole numbers it is 1. */
  unitFor(factor: number): number {
    if (this.modulus === Number.POSITIVE_INFINITY) return 1;
    let odd = factor;
    while (odd % 2 === 0) odd /= 2;
    // Each step of Newton's method doubles the bits that are right.
    let inverse = odd;
    for (let error = this.minus(1, inverse, odd); error !== 0; error = this.minus(1, inverse, odd))
      inverse = this.minus(inverse, -inverse, error);
    return inverse;
  }

  private wrap(value: number): number {
    const { modulus } = this;
    if (modulus === Number.POSITIVE_INFINITY) return Math.abs(value) < HALF * HALF ? value : Number.NaN;
    return value - modulus * Math.ceil(value * this.reciprocal - 0.5);
  }
}
