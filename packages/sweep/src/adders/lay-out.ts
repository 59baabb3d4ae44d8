import { type Deadline, Random } from "@careset/core";
import type { Literal } from "@careset/netlist";
import { type Bit, CONSTANTS, not } from "./bits.ts";
import { type Added, addColumn } from "./column.ts";
import { boundsOf, type Heap, type Sum, upperBits } from "./heap.ts";
import { isFlat, type Signatures } from "./signatures.ts";
import type { Choice } from "./slots.ts";

/** A sweep copes with so few adders that have no twin. */
export const FEW_MISSES = 6;
/** The triples of bits that a sum may look at: these, and some times the cube of each column's height. */
const [LEAST_WORK, WORK_PER_CUBE] = [5e6, 30];
/** A sum of so many bits is worth several tries. */
const [MANY_BITS, SEEDS] = [100, 4];
const RETRIES = 6;
/** After so many bits without a miss the guide surely has the sum, so a derailed column is worth many more tries. */
const [CLEAN_BITS, DERAILED, EARNEST_RETRIES, EARNEST_WORK] = [60, 3, 40, 5];
/** It gives up where more than this share of the bits so far has missed. */
const HOPELESS = 0.3;

/** The bits of a heap's value, through adders like the guide's. It gives up beyond `mostMisses`. */
export function layOut(
  sum: Sum,
  guideOf: (seed: number) => Signatures,
  mostMisses: number,
  deadline: Deadline,
): Bit[] | undefined {
  const mayBePadded = BigInt.asUintN(sum.columns.length - 1, sum.constant) !== 0n;
  const seeds = sum.columns.flat().length >= MANY_BITS ? SEEDS : 1;
  let best: { outputs: Bit[]; misses: number } | undefined;
  /** How far the attempts without and with padding have come before their first miss. */
  const cleanest = [0, 0];
  // Other vectors lead to other choices. A sum that is far from the guide on the first is given up.
  for (let seed = 1; seed <= seeds && !(best && best.misses <= FEW_MISSES) && !deadline.expired; seed++) {
    const isPromising = Math.max(...cleanest) >= CLEAN_BITS;
    if (seed > 2 && !best && !isPromising) break;
    const guide = guideOf(seed);
    const padding = Number(
      mayBePadded && (seed === 2 || cleanest[1] > cleanest[0] || (cleanest[1] === cleanest[0] && seed % 2 === 0)),
    );
    const { laid, clean } = attempt(sum, guide, padding === 1, best?.misses ?? mostMisses, deadline);
    cleanest[padding] = Math.max(cleanest[padding], clean);
    const isWrong = (output: Literal, at: number): boolean =>
      output >= 0 && guide.of(output).some((word, place) => word !== laid?.outputs[at].signature[place]);
    if (laid && sum.outputs.some(isWrong)) throw new Error("a sum that was laid out anew does not simulate");
    best = laid ?? best;
  }
  return best?.outputs;
}

function attempt(
  heap: Heap,
  guide: Signatures,
  isPadded: boolean,
  mostMisses: number,
  deadline: Deadline,
): { laid?: { outputs: Bit[]; misses: number }; clean: number } {
  const { columns } = heap;
  const [bounds, random] = [boundsOf(heap), new Random()];
  const bits = columns.map((column, at) => {
    const beside = new Set([...(columns[at - 1] ?? []), ...(columns[at + 1] ?? [])]);
    return column.map((literal) => ({ literal, signature: guide.of(literal), isSign: beside.has(literal) }));
  });
  const allowance = columns.reduce((sum, { length }) => sum + WORK_PER_CUBE * length ** 3, LEAST_WORK);
  let spare = allowance;
  /** Goes on from some finished columns, up to `end` or until it is worse than `bound`. */
  const continued = (done: readonly Added[], end: number, bound: number, strayAt = -1): Added[] => {
    const added = [...done];
    for (let at = added.length; at < end && missesOf(added) <= bound; at++) {
      const { carries = [], constant = heap.constant, adders: before = [] } = added.at(-1) ?? {};
      added.push(
        addColumn(bits[at], carries, {
          guide,
          constant,
          isPadded,
          before,
          mostWork: LEAST_WORK + WORK_PER_CUBE * bits[at].length ** 3,
          random: at === strayAt ? random : undefined,
        }),
      );
      spare -= added[at].work;
    }
    return added;
  };
  let added: Added[] = [];
  let [seen, clean] = [0, 0];
  for (let at = 0; at < columns.length; at++) {
    const outputs = added.slice(0, at).map(({ output }) => output);
    const upper = at > 0 && hasEnded(added[at - 1].carries, guide) ? upperBits(bounds, at) : undefined;
    if (upper)
      return {
        laid: { outputs: extended(outputs, upper, columns.length), misses: missesOf(added.slice(0, at)) },
        clean,
      };
    added = continued(added, at + 1, Number.POSITIVE_INFINITY);
    // A wrong choice shows only a column or two later.
    if (added[at].misses >= 1 && !(added[at - 1]?.misses >= 1)) {
      const end = Math.min(columns.length, Math.max(added.length, at + 2));
      added = continued(added, end, Number.POSITIVE_INFINITY);
      const goesOn = (retry: number): boolean =>
        clean >= CLEAN_BITS && at < columns.length - 2 && added[at].misses >= DERAILED
          ? retry < EARNEST_RETRIES && spare > -EARNEST_WORK * allowance && !deadline.expired
          : retry < RETRIES && added[at].misses >= 1 && spare > 0;
      for (let retry = 0; goesOn(retry); retry++) {
        const first = Math.max(0, at - (retry % 3));
        const other = continued(added.slice(0, first), end, missesOf(added), first);
        if (other.length === end && missesOf(other) <= missesOf(added)) added = other;
      }
    }
    seen += columns[at].length;
    if (added[at].misses < 1 && clean === seen - columns[at].length) clean = seen;
    if (
      missesOf(added.slice(0, at + 1)) > Math.min(mostMisses, FEW_MISSES + HOPELESS * seen) ||
      (spare < 0 && missesOf(added) > 4 * FEW_MISSES) ||
      deadline.expired
    )
      return { clean };
  }
  return { laid: { outputs: added.map(({ output }) => output), misses: missesOf(added) }, clean };
}

function missesOf(columns: readonly Added[]): number {
  return columns.reduce((sum, { misses }) => sum + misses, 0);
}

/** Whether the guide seems to have dropped the carries into a column. */
function hasEnded(choices: readonly Choice[], guide: Signatures): boolean {
  const carries = choices.flatMap(([likeliest]) => likeliest.carries);
  const [kept, all] = [
    carries.filter(({ signature }) => !isFlat(signature) && guide.readersOf(signature) > 0),
    carries.length,
  ];
  const own = (bits: readonly Bit[]): number => bits.filter(({ isSign }) => !isSign).length;
  return all === 0 || 3 * own(kept) <= own(carries);
}

function extended(outputs: readonly Bit[], [ifZero, ifOne]: readonly bigint[], width: number): Bit[] {
  const sign = outputs[outputs.length - 1];
  const upper = Array.from({ length: width - outputs.length }, (_, at) => {
    const [low, high] = [ifZero, ifOne].map((value) => Number((value >> BigInt(at)) & 1n));
    return low === high ? CONSTANTS[low] : low ? not(sign) : sign;
  });
  return [...outputs, ...upper];
}
