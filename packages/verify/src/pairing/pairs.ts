import { type Group, type Member, registerOf } from "../problem/subject.ts";
import { isGenerated, stemOf } from "./match-names.ts";
import { unpairedIn } from "./match-proof.ts";
import type { Observation } from "./observe.ts";
import { spreadOfX } from "./product.ts";
import type { Setting } from "./start-states.ts";

/** A word of no more bits may hold the code of a state machine. */
const WIDEST_CODE = 16;

function inSpec(groups: readonly Group[]): number[] {
  return groups.flatMap(({ members }) => members.flatMap(({ side, index }) => (side === "spec" ? index : [])));
}

/** What is believed of the registers of two designs, while their outputs are compared over time. */
export class Pairs {
  /**
   * The partners that a failing trace may rest on. That a register stays constant, or equal to another of the
   * specification, is no reason for it to start so.
   */
  trusted: readonly Group[];
  /** Groups that have not been seen to part, and share one state bit in a proof. */
  merged: readonly Group[];
  /** Groups that are partners at the start, whether or not they are merged. */
  private guessed: readonly Group[] = [];
  private readonly widths = new Map<string, number>();
  private readonly loadsX: readonly boolean[];

  constructor(
    private readonly setting: Setting,
    groups: readonly Group[],
  ) {
    const { designs, live } = setting;
    const isLive = { spec: new Set(live.spec), netlist: new Set(live.netlist) };
    this.merged = groups
      .map(({ members, by }) => ({ members: members.filter(({ side, index }) => isLive[side].has(index)), by }))
      .filter(({ members, by }) => new Set(members.map(({ side }) => side)).size === (by === "constant" ? 1 : 2));
    const isMadeUp = (member: Member): boolean => isGenerated(registerOf(designs, member).name);
    // Induction pairs any two registers that only hold their values, which may be a part of some other relation.
    const isWhole = unpairedIn(this.merged, live).length === 0;
    this.trusted = this.merged
      .filter(({ members, by }) => (by === "proof" && isWhole) || (by === "name" && !members.every(isMadeUp)))
      .map(({ members, by }) => {
        const first = members.find(({ side }) => side === "spec");
        return { members: members.filter((member) => member === first || member.side === "netlist"), by };
      });
    for (const index of live.spec) {
      const stem = stemOf(designs.spec.registers[index].name);
      this.widths.set(stem, (this.widths.get(stem) ?? 0) + 1);
    }
    const never = (): boolean => false;
    this.loadsX = spreadOfX(designs.spec, never, never);
  }

  /** Each register's partner at the start: that of its merged group, if it has one. */
  get partners(): Group[] {
    const taken = new Set<string>();
    return [...this.merged, ...this.guessed, ...this.trusted].filter(({ members }) => {
      const keys = members.map(({ side, index }) => side + index);
      if (keys.some((key) => taken.has(key))) return false;
      for (const key of keys) taken.add(key);
      return true;
    });
  }

  /**
   * Drops the pairs that simulation refutes, and guesses partners for registers that are `unsettled` or can hold x. So
   * it does for wide words with none, since induction cannot relate them through the arithmetic that may lie between.
   */
  learnFrom(observation: Observation, unsettled: ReadonlySet<number>): void {
    const { live } = this.setting;
    this.part((group) => !observation.allows(group));
    const paired = new Set(inSpec(this.merged));
    const isNeedy = (index: number): boolean => unsettled.has(index) || this.loadsX[index];
    const isLoneData = (index: number): boolean =>
      !paired.has(index) && this.codeOf({ side: "spec", index, flip: 0 }).length === 0;
    const wanting = live.spec.filter((index) => isNeedy(index) || isLoneData(index));
    // Copies in one group power up alike, which a register that needs no partner is no reason to assume.
    this.guessed = observation.guess(wanting, this.merged, isNeedy);
    // One bit of a state's code may well follow another while few states have been seen.
    const codesOf = (members: readonly Member[]): string[] =>
      members.flatMap((member) => (member.side === "spec" ? this.codeOf(member) : []));
    const lonely = new Set(codesOf(unpairedIn(this.guessed, live)));
    const known = new Set(this.merged.flatMap(({ members }) => members));
    this.merged = this.guessed.filter(
      ({ members }) => !codesOf(members.filter((member) => !known.has(member))).some((stem) => lonely.has(stem)),
    );
  }

  /** A name that simulation has refuted gives way to a partner that it has found. */
  distrustRefuted(observation: Observation): void {
    const found = new Set(inSpec(this.guessed));
    this.trusted = this.trusted.filter(
      (group) => observation.allows(group) || !inSpec([group]).some((index) => found.has(index)),
    );
  }

  /** Takes pairs apart. Where a word has been recoded, the other bits of that name are no partners either. */
  part(hasParted: (group: Group, at: number) => boolean): void {
    const codesOf = ({ members, by }: Group): string[] =>
      by === "name" ? members.flatMap((member) => this.codeOf(member)) : [];
    const parted = new Set(this.merged.filter(hasParted));
    const extra = unpairedIn(this.merged, this.setting.live).flatMap((member) =>
      member.side === "netlist" ? this.codeOf(member) : [],
    );
    const doubted = new Set([...[...parted].flatMap(codesOf), ...extra]);
    this.merged = this.merged.filter(
      (group) => !parted.has(group) && !codesOf(group).some((stem) => doubted.has(stem)),
    );
    this.guessed = this.guessed.filter((group) => !parted.has(group));
  }

  /** A shared bit cannot hold x. These pairs stay partners at the start. */
  unmergeWhereX(): void {
    this.guessed = this.partners;
    this.merged = this.merged.filter((group) => !inSpec([group]).some((index) => this.loadsX[index]));
  }

  /** The name of a register's word, if the specification has a word of that name that is short enough for a state's code. */
  private codeOf(member: Member): string[] {
    const stem = stemOf(registerOf(this.setting.designs, member).name);
    return (this.widths.get(stem) ?? Number.POSITIVE_INFINITY) <= WIDEST_CODE ? [stem] : [];
  }
}
