import { popcount, Random, range } from "@careset/core";

/** The words that differ from `word` only in the bits of `dashes`. */
export interface Interval {
  readonly word: number;
  readonly dashes: number;
}

/** Up to this many bits, the free words are found by annealing. */
const FEW_BITS = 5;
const STEPS = 3000;

/**
 * The reduced logarithmic code: `count` words are used and the others are free. Each used word grows into an interval
 * over free words, on which intervals may overlap, and together they cover all words. Free words that are not adjacent
 * give the most dashes. The best choice is known for few bits only, so it takes the best of several.
 */
export function shortestIntervals(count: number, bits: number): Interval[] {
  const [words, free] = [range(2 ** bits), 2 ** bits - count];
  const choices = [inBlocks(count, bits), grown(bySyndrome(words).slice(0, free), bits)];
  const whole = choices.filter(({ uncovered }) => uncovered === 0);
  return whole.reduce((best, other) => (other.dashes > best.dashes ? other : best), plain(count, bits)).intervals;
}

interface Choice {
  readonly intervals: Interval[];
  readonly dashes: number;
  readonly uncovered: number;
}

function choiceOf(intervals: Interval[], uncovered = 0): Choice {
  return { intervals, uncovered, dashes: intervals.reduce((sum, { dashes }) => sum + popcount(dashes), 0) };
}

/** With the last words free, raising bits leads only further up, and each free word lies above a largest used one. */
function plain(count: number, bits: number): Choice {
  const dashesOf = (word: number): number =>
    range(bits).reduce((dashes, bit) => ((word | (1 << bit)) < count ? dashes : dashes | (1 << bit)), 0);
  return choiceOf(range(count).map((word) => ({ word, dashes: dashesOf(word) })));
}

/** Words with one syndrome are three bits apart, so no two of them share a neighbour. */
function bySyndrome(words: readonly number[]): number[] {
  const syndromes = new Uint8Array(words.length);
  for (let word = 1; word < words.length; word++)
    syndromes[word] = syndromes[word & (word - 1)] ^ (32 - Math.clz32(word & -word));
  return words.toSorted((a, b) => syndromes[a] - syndromes[b]);
}

/** Gives each used word its largest interval, and of those the one that covers the most that is new. */
function grown(free: readonly number[], bits: number): Choice {
  const [isFree, isCovered] = [new Uint8Array(2 ** bits), new Uint8Array(2 ** bits)];
  for (const word of free) isFree[word] = 1;
  const intervals: Interval[] = [];
  for (let word = 0; word < isFree.length; word++) {
    if (isFree[word]) continue;
    let best = { dashes: 0, score: 0 };
    const widen = (dashes: number, first: number, fresh: number): void => {
      const score = popcount(dashes) * isFree.length + fresh;
      if (score > best.score) best = { dashes, score };
      for (let bit = 1 << first, next = first + 1; next <= bits; bit <<= 1, next++) {
        let [part, more] = [dashes, 0];
        for (; part >= 0 && isFree[word ^ bit ^ part]; part = part === 0 ? -1 : (part - 1) & dashes)
          more += 1 - isCovered[word ^ bit ^ part];
        if (part < 0) widen(dashes | bit, next, fresh + more);
      }
    };
    widen(0, 0, 0);
    for (let part = best.dashes; part > 0; part = (part - 1) & best.dashes) isCovered[word ^ part] = 1;
    intervals.push({ word, dashes: best.dashes });
  }
  return choiceOf(intervals, free.filter((word) => !isCovered[word]).length);
}

/** The high bits choose a block, and the blocks share the used words evenly. */
function inBlocks(count: number, bits: number): Choice {
  const low = Math.min(bits, FEW_BITS);
  const blocks = 2 ** (bits - low);
  return choiceOf(
    range(blocks).flatMap((block) =>
      annealed(Math.floor((count + block) / blocks), low).map(({ word, dashes }) => ({
        word: (block << low) | word,
        dashes,
      })),
    ),
  );
}

const known = new Map<string, Interval[]>();

function annealed(count: number, bits: number): Interval[] {
  const key = `${count} ${bits}`;
  const [random, words] = [new Random(), range(2 ** bits)];
  let [best, score] = [plain(count, bits), 0];
  for (let step = 0; step < STEPS && count < words.length && !known.has(key); step++) {
    const [a, b] = [random.below(count), count + random.below(words.length - count)];
    [words[a], words[b]] = [words[b], words[a]];
    const choice = grown(words.slice(count), bits);
    const own = choice.dashes - choice.uncovered;
    if (choice.uncovered === 0 && choice.dashes > best.dashes) best = choice;
    if (random.below(1000) < 1000 * Math.exp(2 * (own - score))) score = own;
    else [words[a], words[b]] = [words[b], words[a]];
  }
  if (!known.has(key)) known.set(key, best.intervals);
  return known.get(key) as Interval[];
}
