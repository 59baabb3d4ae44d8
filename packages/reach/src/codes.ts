import { lowestBit } from "@careset/core";
import type { Table } from "./frames.ts";

const MOST_CODES = 130;
const WIDEST_WORD = 30;
/** A word with more bits, few codes and no follower is more likely a counter that has not got far. */
const WIDEST_SPARSE = 16;

interface Word {
  readonly bits: readonly number[];
  readonly mostCodes: number;
  /** For each code seen: pairs of a sample's number and the lanes in which it has that code. */
  readonly sightings: Map<number, number[]>;
  /** Bits whose value the code has been seen not to decide. */
  readonly strangers: Set<number>;
}

/**
 * Guesses how the states of a recoded machine correspond. It keeps the codes that each word of the state has been seen
 * to hold; a bit without a partner whose value has always followed from that code joins the word's table. Induction
 * then either proves a table or shows a state that it lacks, so a state that no simulation reaches is found too.
 */
export class Codes {
  private readonly samples: Int32Array[] = [];
  private readonly words = new Map<string, Word | undefined>();

  /** 32 states, as a word for each bit. Returns whether they hold a new code. */
  see(sample: Int32Array): boolean {
    this.samples.push(sample);
    return [...this.words].filter(([key, word]) => word && this.file(key, word, this.samples.length - 1)).length > 0;
  }

  addWord(bits: readonly number[], mostCodes = MOST_CODES): void {
    const key = bits.join();
    if (this.words.has(key) || bits.length < 2 || bits.length > WIDEST_WORD) return;
    const word = { bits, mostCodes, sightings: new Map(), strangers: new Set(bits) };
    this.words.set(key, word);
    for (let sample = 0; sample < this.samples.length && this.words.get(key); sample++) this.file(key, word, sample);
  }

  /** Tables that hold in all samples. One whose followers only copy its bits is worth proving if its code is sparse. */
  tables(loose: readonly number[], leaderOf: (bit: number) => number): Table[] {
    return [...this.words.values()].flatMap((word) => {
      if (!word) return [];
      const { bits, sightings } = word;
      const followers = loose.filter((bit) => this.follows(word, bit));
      const isSparse =
        bits.length <= WIDEST_SPARSE && sightings.size <= bits.length + 1 && sightings.size < 2 ** bits.length;
      if (!isSparse && followers.every((bit) => bits.some((own) => leaderOf(own) === leaderOf(bit)))) return [];
      const columns = [...bits, ...followers];
      const rows = [...sightings.values()].map(([sample, lanes]) =>
        columns.map((bit) => 2 * bit + ((this.samples[sample][bit] >>> lowestBit(lanes)) & 1)),
      );
      return [{ keyWidth: bits.length, rows }];
    });
  }

  private file(key: string, { bits, sightings, mostCodes }: Word, sample: number): boolean {
    const known = sightings.size;
    const state = this.samples[sample];
    for (let left = -1; left !== 0; ) {
      const lane = lowestBit(left);
      let [code, lanes] = [0, left];
      for (const bit of bits) {
        const value = (state[bit] >>> lane) & 1;
        code = 2 * code + value;
        lanes &= value ? state[bit] : ~state[bit];
      }
      if (!sightings.get(code)?.push(sample, lanes)) sightings.set(code, [sample, lanes]);
      left &= ~lanes;
    }
    if (sightings.size > mostCodes) this.words.set(key, undefined);
    return sightings.size > known;
  }

  private follows({ sightings, strangers }: Word, bit: number): boolean {
    if (strangers.has(bit)) return false;
    for (const list of sightings.values()) {
      const wanted = -((this.samples[list[0]][bit] >>> lowestBit(list[1])) & 1);
      for (let at = 0; at < list.length; at += 2) {
        if (((this.samples[list[at]][bit] ^ wanted) & list[at + 1]) === 0) continue;
        strangers.add(bit);
        return false;
      }
    }
    return true;
  }
}
