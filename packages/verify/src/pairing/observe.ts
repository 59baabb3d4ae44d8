import { popcount } from "@careset/core";
import { type Stimulus, searchRandomly, type Task, type Trace } from "@careset/reach";
import { BLOCK_WORDS } from "@careset/simulation";
import { bySide, type Group, type Member, SIDES, type Side } from "../problem/subject.ts";
import type { Live } from "./designs.ts";
import type { Product } from "./product.ts";

/** In nodes times cycles. */
const WORK = 2e7;
const [LEAST_CYCLES, MOST_CYCLES] = [64, 768];
const SAMPLES = 384;
/** A guess needs each value to have been seen so often. */
const LEAST_SIGHTINGS = 24;

/** What the registers of both designs held in random runs. */
export class Observation {
  trace: Trace | undefined;
  hasDemanded = false;
  private count = 0;
  /** For each register, where it was 0 and where it was 1, in a word for each sample. */
  private readonly seen: Record<Side, Int32Array[][]>;

  constructor(
    private readonly product: Product,
    private readonly live: Live,
  ) {
    this.seen = bySide(() => []);
    for (const side of SIDES)
      for (const index of live[side]) this.seen[side][index] = [new Int32Array(SAMPLES), new Int32Array(SAMPLES)];
  }

  *run(stimulus: Stimulus = {}): Task<this> {
    const { system, state, demanded } = this.product;
    const skipped = stimulus.prefix?.inputs.length ?? 0;
    const cycles = Math.max(LEAST_CYCLES, Math.min(MOST_CYCLES, Math.floor(WORK / system.aig.count)));
    const watched = SIDES.flatMap((side) =>
      this.live[side].flatMap((index) => [state[side][index].zero, state[side][index].one]),
    );
    this.trace = yield* searchRandomly(
      system,
      (simulator, cycle) => {
        this.hasDemanded ||= simulator.isEverTrue(demanded);
        for (; this.count < ((cycle + 1 - skipped) * SAMPLES) / cycles; this.count++) {
          const word = (7 * this.count) % BLOCK_WORDS;
          for (const side of SIDES)
            for (const index of this.live[side]) {
              this.seen[side][index][0][this.count] = simulator.word(state[side][index].zero, word);
              this.seen[side][index][1][this.count] = simulator.word(state[side][index].one, word);
            }
        }
        return this.count < SAMPLES;
      },
      [demanded, ...watched],
      stimulus,
    );
    return this;
  }

  /** Whether no two members were seen to differ. */
  allows({ members, by }: Group): boolean {
    if (by === "constant")
      return members.every(({ side, index, flip }) => !this.seen[side][index][1 ^ flip].some(Boolean));
    const pacer = members.find(({ side }) => side === "netlist") as Member;
    return members.every((member) => this.agree(member, pacer));
  }

  /**
   * Finds partners for some registers of the specification: those of the netlist that agreed wherever it was not x.
   * `groups` are the pairs so far, and the result holds them too.
   */
  guess(wanting: readonly number[], groups: readonly Group[], mayHaveCopies: (index: number) => boolean): Group[] {
    const grown = groups.map(({ members, by }) => ({ members: [...members], by }));
    const homes = bySide(
      (side) =>
        new Map(
          grown.flatMap((group) =>
            group.members.filter((member) => member.side === side).map((member) => [member.index, { group, member }]),
          ),
        ),
    );
    let free = this.live.netlist.filter((index) => !homes.netlist.has(index));
    for (const index of wanting) {
      const home = homes.spec.get(index);
      const sightings = this.seen.spec[index].map((words) => words.reduce((sum, word) => sum + popcount(word), 0));
      if (Math.min(...sightings) < LEAST_SIGHTINGS || home?.group.by === "constant") continue;
      const ours: Member = home?.member ?? { side: "spec", index, flip: 0 };
      const twinsAmong = (indices: Iterable<number>): Member[] =>
        [...indices].flatMap((other) =>
          [0, 1]
            .map((flip): Member => ({ side: "netlist", index: other, flip }))
            .filter((member) => this.agree(ours, member, true)),
        );
      const twins = twinsAmong(free).slice(0, mayHaveCopies(index) ? undefined : 1);
      if (twins.length > 0) {
        const group = home?.group ?? grown[grown.push({ members: [ours], by: "proof" }) - 1];
        group.members.push(...twins);
        for (const member of twins) homes.netlist.set(member.index, { group, member });
        free = free.filter((other) => !homes.netlist.has(other));
      } else if (!home) {
        const [twin] = twinsAmong(homes.netlist.keys());
        const theirs = twin && homes.netlist.get(twin.index);
        if (theirs && theirs.group.by !== "constant")
          theirs.group.members.push({ ...ours, flip: twin.flip ^ theirs.member.flip });
      }
    }
    return grown.map((group, at) => (group.members.length === groups[at]?.members.length ? groups[at] : group));
  }

  /** With `strictly`, an x in `b` counts against it. */
  private agree(a: Member, b: Member, strictly = false): boolean {
    const [ours, theirs, flip] = [this.seen[a.side][a.index], this.seen[b.side][b.index], a.flip ^ b.flip];
    const [zero, one] = [theirs[flip], theirs[1 ^ flip]];
    for (let at = this.count - 1; at >= 0; at--)
      if (
        strictly
          ? (ours[0][at] & ~zero[at]) | (ours[1][at] & ~one[at])
          : (ours[0][at] & one[at]) | (ours[1][at] & zero[at])
      )
        return false;
    return true;
  }
}
