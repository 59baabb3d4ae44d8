import { lowestBit } from "@careset/core";
import type { StateCube } from "./system.ts";

const MOST_CODES = 130;
const WIDEST_WORD = 30;

interface Word {
  readonly bits: readonly number[];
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

  /** 32 states, as a word for each bit. */
  see(sample: Int32Array): void {
    this.samples.push(sample);
    for (const [key, word] of this.words) if (word) this.file(key, word, this.samples.length - 1);
  }

  addWord(bits: readonly number[]): void {
    const key = bits.join();
    if (this.words.has(key) || bits.length < 2 || bits.length > WIDEST_WORD) return;
    const word = { bits, sightings: new Map(), strangers: new Set(bits) };
    this.words.set(key, word);
    for (let sample = 0; sample < this.samples.length && this.words.get(key); sample++) this.file(key, word, sample);
  }

  /** Tables that hold in all samples. Without a follower, only a sparse code such as one-hot is worth proving. */
  tables(loose: readonly number[]): StateCube[][] {
    return [...this.words.values()].flatMap((word) => {
      if (!word) return [];
      const { bits, sightings } = word;
      const followers = loose.filter((bit) => this.follows(word, bit));
      const isSparse = sightings.size <= bits.length + 1 && sightings.size < 2 ** bits.length;
      if (followers.length === 0 && !isSparse) return [];
      const columns = [...bits, ...followers].sort((a, b) => a - b);
      const rows = [...sightings.values()].map(([sample, lanes]) =>
        columns.map((bit) => 2 * bit + ((this.samples[sample][bit] >>> lowestBit(lanes)) & 1)),
      );
      return [rows];
    });
  }

  private file(key: string, { bits, sightings }: Word, sample: number): void {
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
    if (sightings.size > MOST_CODES) this.words.set(key, undefined);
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
