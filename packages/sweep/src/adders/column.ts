import { lowestBit, type Random } from "@careset/core";
import { type Bit, CONSTANTS, carryOf, not, sumOf } from "./bits.ts";
import { Evidence } from "./evidence.ts";
import { isFlat, type Signatures } from "./signatures.ts";
import { type Choice, fitTogether, type Group, type Slot, slotOf, sumSlotOf } from "./slots.ts";
import { halvesOf, OUTER_READERS, waysToAdd } from "./ways.ts";

export interface Setting {
  readonly guide: Signatures;
  /** What is left of the sum's constant, in units of this column. */
  readonly constant: bigint;
  /** Subtracted rows are padded with ones, which adders take in anywhere. Else there is at most the constant's one. */
  readonly isPadded: boolean;
  /** The adders of the column before. Where their very inputs come again, as signs do, so do they. */
  readonly before: readonly Slot[];
  /** Beyond so many triples, it looks only for what is sure. */
  readonly mostWork: number;
  /** Makes it stray from the likeliest choices. */
  readonly random?: Random;
}

/** `constant` is what is left for the next column, before the ones that its choices take beyond their parity. */
export interface Added {
  readonly output: Bit;
  readonly carries: Choice[];
  readonly constant: bigint;
  /** How many adders were placed without a sign of them in the guide. */
  readonly misses: number;
  /** The triples of bits that were looked at. */
  readonly work: number;
  readonly adders: readonly Slot[];
}

const LARGEST_GROUP = 6;
/** Among so few bits, every small group is tried. */
const FEW_SLOTS = 32;
const LIKELY_WORK = 40;
const MOST_ONES = 6;
const MOST_SLOTS = 60;

/**
 * Adds up a column with the adders that the guide seems to have. A majority of three bits is the sure sign of one; an
 * exclusive or is only a hint, since synthesis regroups those. Any layout gives the same sum, so a wrong one costs time.
 */
export function addColumn(bits: readonly Bit[], carries: readonly Choice[], setting: Setting): Added {
  return new Column(setting).add(bits, carries);
}

class Column {
  private slots: Slot[] = [];
  /** Sums that the guide has, waiting to be entered; and full adders, waiting to be placed. */
  private hints: Slot[] = [];
  private readonly sure: Slot[] = [];
  /** Bits that no vector has changed, so that the guide says nothing about them. */
  private readonly idle: Slot[] = [];
  private readonly chosen = new Map<Choice, number>();
  private readonly groups = new Set<Group>();
  private readonly carries: Bit[] = [];
  private readonly guide: Signatures;
  private readonly evidence: Evidence;
  private readonly adders: Slot[] = [];
  /** How many full adders had been placed when groups were last tried blindly. */
  private triedAt = -1;
  private ones = 0;
  private misses = 0;
  private work = 0;

  constructor(private readonly setting: Setting) {
    this.guide = setting.guide;
    this.evidence = new Evidence(setting.guide, setting.isPadded || (setting.constant & 1n) === 1n);
  }

  add(bits: readonly Bit[], choices: readonly Choice[]): Added {
    const { random } = this.setting;
    const waiting = bits.map((bit) => slotOf(bit));
    for (const choice of choices) {
      const all = 2 ** choice.length - 1;
      this.chosen.set(choice, (random?.below(2) && all & random.word() & random.word()) || all);
      // A bit that a way has twice needs two slots.
      const forms: { bit: Bit; ways: number }[] = [];
      for (const [at, { carries }] of choice.entries()) {
        for (const bit of carries) {
          const known = forms.find((form) => form.bit === bit && form.ways >> at === 0);
          if (known) known.ways |= 1 << at;
          else forms.push({ bit, ways: 1 << at });
        }
      }
      for (const { bit, ways } of forms)
        waiting.push(slotOf(bit, choice.length > 1 ? { form: { choice, ways } } : undefined));
    }
    for (const { parts = [], turned, one } of this.setting.before) {
      if (!parts.some(({ bit }) => bit.isSign) || random?.below(8) === 0) continue;
      const again = parts.flatMap(
        ({ hash, word }) => waiting.find((slot) => slot.hash === hash && slot.word === word && this.isOpen(slot)) ?? [],
      );
      const slot = new Set(again).size === parts.length ? sumSlotOf(again, turned, one) : undefined;
      if (slot && this.isOpen(slot)) waiting.push(this.place(slot));
    }
    for (const slot of random?.shuffled(waiting) ?? waiting) {
      if (this.isOpen(slot)) this.enter(slot);
      this.placeSure();
    }
    while (
      this.placeSure() ||
      this.enterHints() ||
      this.tryBlindly() ||
      this.placeHint() ||
      this.choose() ||
      this.force()
    );
    return this.finish();
  }

  private readonly isOpen = ({ leaves }: Slot): boolean => {
    for (const { isTaken, form } of leaves) {
      if (isTaken) return false;
      if (!form) continue;
      let ways = this.chosen.get(form.choice) as number;
      for (const other of leaves) if (other.form?.choice === form.choice) ways &= other.form.ways;
      if (ways === 0) return false;
    }
    return true;
  };

  private get free(): Slot[] {
    return this.slots.filter((slot) => !slot.parts && this.isOpen(slot));
  }

  private enter(slot: Slot): void {
    if (isFlat(slot.bit.signature)) {
      if (!slot.parts) this.idle.push(slot);
      return;
    }
    this.slots = this.slots.filter(this.isOpen);
    if (slot.parts && this.work > this.setting.mostWork) return;
    if (slot.parts && this.slots.filter(({ parts }) => parts).length > MOST_SLOTS) return;
    this.match(slot, !slot.parts || slot.turned !== undefined);
    this.slots.push(slot);
  }

  /** Looks for the adders that take a bit and two others. */
  private match(slot: Slot, takesHints: boolean): void {
    const { guide } = this;
    const others = this.slots.filter((other) => fitTogether(other, slot));
    const [z, words] = [slot.word, Int32Array.from(others, ({ word }) => word)];
    this.work += words.length ** 2 / 2;
    const hint = (parts: Slot[]): void => {
      if (parts.every((part) => !part.parts || part.turned !== undefined))
        this.hints.push(sumSlotOf(parts, undefined, this.evidence.oneOf(parts)));
    };
    for (let second = 0; second < words.length; second++) {
      const y = words[second];
      if (takesHints && (this.evidence.hasSum(others[second], slot) || this.evidence.isHalf(others[second], slot)))
        hint([others[second], slot]);
      for (let first = 0; first < second; first++) {
        const x = words[first];
        const isLikely = guide.mayHave(x ^ y ^ z) || guide.mayHave((x & y) | (z & (x | y)));
        if (!isLikely || !fitTogether(others[first], others[second])) continue;
        this.work += LIKELY_WORK;
        const parts = [others[first], others[second], slot];
        const hasSum = this.evidence.hasSum(parts[0], parts[1], slot);
        const turned = (this.evidence.expectsOnes && hasSum ? [-1, 0, 1, 2] : [-1]).find(
          (at) => this.evidence.readersOfCarry(parts, at) >= (at < 0 ? 1 : OUTER_READERS),
        );
        if (turned !== undefined) this.sure.push(sumSlotOf(parts, turned));
        else if (takesHints && hasSum) hint(parts);
      }
    }
  }

  /** An adder of signs, or one that the guide has only in part, waits until a better one takes its sum. */
  private placeSure(): boolean {
    const { sure } = this;
    const { length } = sure;
    for (let at = 0; at < sure.length; at++) {
      const slot = sure[at];
      if (this.isOpen(slot)) this.enter(this.isSure(slot) ? this.place(slot) : slot);
    }
    sure.length = 0;
    return length > 0;
  }

  private isSure({ bit, turned }: Slot): boolean {
    return !bit.isSign && turned === -1 && this.guide.readersOf(bit.signature) > 0;
  }

  private enterHints(): boolean {
    const { hints } = this;
    const known = new Set<number>();
    this.hints = [];
    for (const slot of hints) {
      // Twins give the same sum in many ways.
      if (this.isOpen(slot) && known.size < known.add(slot.hash + slot.leaves.length / 1024).size) this.enter(slot);
    }
    return hints.length > 0;
  }

  /** Both outputs of an adder may be gone from the guide, and yet the next adder is there. */
  private tryBlindly(): boolean {
    if (this.triedAt === this.carries.length || this.work > this.setting.mostWork) return false;
    this.triedAt = this.carries.length;
    const { free, guide } = this;
    const words = Int32Array.from(this.slots.filter(this.isOpen), ({ word }) => word);
    if (free.length < 4 || free.length > FEW_SLOTS || words.length > 3 * FEW_SLOTS) return false;
    const mayFit = (z: number): boolean => {
      for (let second = 1; second < words.length; second++) {
        for (let [first, y] = [0, words[second]]; first < second; first++) {
          const x = words[first];
          if (
            guide.mayHave(x ^ y ^ z) &&
            guide.mayHave((x & y) | (z & (x | y))) &&
            !partWords.includes(x) &&
            !partWords.includes(y)
          )
            return true;
        }
      }
      return false;
    };
    this.work += (free.length ** 3 * words.length ** 2) / 100;
    let partWords: number[] = [];
    for (const [third, c] of free.entries()) {
      for (const [second, b] of free.slice(0, third).entries()) {
        for (let first = -1; first < second; first++) {
          const parts = first < 0 ? [b, c] : [free[first], b, c];
          partWords = parts.map(({ word }) => word);
          if (!mayFit(partWords[0] ^ partWords[1] ^ (partWords[2] ?? 0))) continue;
          if (!parts.every((one, at) => parts.slice(0, at).every((other) => fitTogether(one, other)))) continue;
          for (const one of first < 0 && this.evidence.expectsOnes ? [0, 1] : [0])
            this.match(sumSlotOf(parts, undefined, one), false);
          this.sure.splice(0, this.sure.length, ...this.sure.filter((slot) => this.isSure(slot) && this.isOpen(slot)));
          if (this.sure.length > 0) return true;
        }
      }
    }
    return false;
  }

  private placeHint(): boolean {
    const rankOf = ({ parts = [], turned, leaves, bit }: Slot): number => {
      if (turned !== undefined) return (bit.isSign ? 3 : turned < 0 ? -1 : 0.5) - leaves.length / MOST_SLOTS;
      const [hasSum, isHalf] = [
        this.evidence.hasSum(parts[0], parts[1], parts[2]),
        parts.length === 2 && this.evidence.isHalf(...parts),
      ];
      return (
        (hasSum && isHalf ? 0 : parts.length === 3 ? 1 : 2 + Number(isHalf) / 2) +
        (parts.every(({ bit }) => bit.isSign) ? 4 : 0)
      );
    };
    const [best] = this.slots
      .filter((slot) => slot.parts && this.isOpen(slot))
      .map((slot) => ({ slot, rank: rankOf(slot) + (this.setting.random?.below(30) ?? 0) / 10 }))
      .sort((a, b) => a.rank - b.rank);
    if (best) this.enter(this.place(best.slot));
    return best !== undefined;
  }

  private choose(): boolean {
    const open = [...this.chosen].filter(([, ways]) => (ways & -ways) !== ways);
    for (const [choice, ways] of open) this.chosen.set(choice, ways & -ways);
    return open.length > 0;
  }

  private force(): boolean {
    const { free } = this;
    if (free.length < 2) return false;
    const twin = free.find((slot, at) => free.findIndex(({ hash }) => hash === slot.hash) < at);
    if (!twin) this.misses += free.length > 3 ? 1 : 0.25;
    this.enter(
      this.place(sumSlotOf(twin ? free.filter(({ hash }) => hash === twin.hash).slice(0, 2) : free.slice(0, 3))),
    );
    return true;
  }

  /** Places the adders under a slot, and gives their sum as a bit of the column. */
  private place(slot: Slot): Slot {
    if (!slot.parts) return slot;
    const parts = slot.parts.map((part) => this.place(part));
    for (const part of parts) {
      part.isTaken = true;
      if (part.form) this.chosen.set(part.form.choice, (this.chosen.get(part.form.choice) as number) & part.form.ways);
    }
    const sum = slotOf(slot.bit);
    if (this.misses === 0) this.adders.push(slot);
    if (slot.turned !== undefined) {
      this.carries.push(carryOf(parts.map((part, at) => (at === slot.turned ? this.turn(part) : part.bit))));
      return sum;
    }
    const bits = parts.map(({ bit }) => bit);
    let ones = slot.one ?? 0;
    for (const { bit, group } of parts) {
      if (!group || bits.length + group.bits.length > LARGEST_GROUP + 1) continue;
      bits.splice(bits.indexOf(bit), 1, ...group.bits);
      ones += group.ones;
      this.groups.delete(group);
    }
    sum.group = { bits, ones };
    this.groups.add(sum.group);
    return sum;
  }

  /** Adds 1 to a bit. */
  private turn({ bit, group }: Slot): Bit {
    if (group) group.ones ^= 1;
    else this.ones++;
    if (!group && bit !== CONSTANTS[0]) this.carries.push(bit);
    return not(bit);
  }

  private finish(): Added {
    const { carries, setting } = this;
    const idle = this.idle.filter(this.isOpen).map(({ bit }) => bit);
    while (idle.length > 1) {
      const inputs = idle.splice(0, 3);
      carries.push(carryOf(inputs));
      idle.push(sumOf(inputs));
    }
    if (idle[0]?.signature[0]) idle[0] = this.turn(slotOf(idle[0]));
    let { constant } = setting;
    for (const [choice, ways] of this.chosen) constant -= BigInt(choice[lowestBit(ways)].ones >> 1);
    const [last = slotOf(CONSTANTS[0])] = this.free;
    const left = (): bigint =>
      constant - BigInt([...this.groups].reduce((sum, { ones }) => sum + (ones & 1), this.ones));
    const busy = left() & 1n ? this.turn(last) : last.bit;
    if (idle[0]) carries.push(carryOf([busy, idle[0]]));
    const open = [...this.groups].map(({ bits, ones }) =>
      waysToAdd(bits, ones & 1, setting.isPadded ? MOST_ONES : ones & 1, this.guide),
    );
    return {
      output: idle[0] ? sumOf([busy, idle[0]]) : busy,
      carries: [
        ...carries.map((carry) =>
          [[carry], ...halvesOf(carry, this.guide, OUTER_READERS)].map((own) => ({ carries: own, ones: 0 })),
        ),
        ...open,
      ],
      constant: left() >> 1n,
      misses: this.misses,
      work: this.work,
      adders: this.adders,
    };
  }
}
