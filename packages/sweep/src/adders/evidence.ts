import { CONSTANTS } from "./bits.ts";
import { hashOf, isFlat, type Signature, type Signatures, WORDS } from "./signatures.ts";
import type { Slot } from "./slots.ts";
import { OUTER_READERS } from "./ways.ts";

const scratch: Signature = new Int32Array(WORDS);

/** What the guide has of an adder over some bits. */
export class Evidence {
  constructor(
    private readonly guide: Signatures,
    readonly expectsOnes: boolean,
  ) {}

  readersOfCarry([a, b, c]: readonly Slot[], turned: number, one = 0): number {
    const [x, y, z] = [a.bit.signature, b.bit.signature, (c?.bit ?? CONSTANTS[one]).signature];
    for (let at = 0; at < WORDS; at++) {
      const p = turned === 0 ? ~x[at] : x[at];
      const q = turned === 1 ? ~y[at] : y[at];
      scratch[at] = (p & q) | ((turned === 2 ? ~z[at] : z[at]) & (p | q));
      if (at === 0 && !this.guide.mayHave(scratch[0])) return 0;
    }
    const [readers, hash] = [this.guide.readersOf(scratch), hashOf(scratch)];
    if (readers === 0 || hash === a.hash || hash === b.hash || hash === c?.hash || isFlat(scratch)) return 0;
    // A majority that one of its inputs never decides is some other gate.
    return !c || isVaried(x, y, z) ? readers : 0;
  }

  isHalf(...parts: Slot[]): boolean {
    return (
      this.readersOfCarry(parts, -1) >= OUTER_READERS ||
      (this.expectsOnes && this.readersOfCarry(parts, -1, 1) >= OUTER_READERS)
    );
  }

  oneOf(parts: readonly Slot[]): number {
    if (parts.length > 2 || !this.expectsOnes) return 0;
    const [and, or] = [0, 1].map((one) => Math.min(OUTER_READERS, this.readersOfCarry(parts, -1, one)));
    return Number(or > and);
  }

  hasSum(a: Slot, b: Slot, c?: Slot): boolean {
    if (!this.guide.mayHave(a.word ^ b.word ^ (c?.word ?? 0))) return false;
    const z = (c?.bit ?? CONSTANTS[0]).signature;
    for (let at = 0; at < WORDS; at++) scratch[at] = a.bit.signature[at] ^ b.bit.signature[at] ^ z[at];
    return !isFlat(scratch) && this.guide.readersOf(scratch) > 0;
  }
}

/** Whether three signals take all the values in which one differs from the others. */
function isVaried(x: Signature, y: Signature, z: Signature): boolean {
  let seen = 0;
  for (let at = 0; at < WORDS; at++) {
    for (let row = 1; row < 7; row++)
      if (((x[at] ^ ((row & 1) - 1)) & (y[at] ^ (((row >> 1) & 1) - 1)) & (z[at] ^ ((row >> 2) - 1))) !== 0)
        seen |= 1 << row;
  }
  return seen === 0x7e;
}
