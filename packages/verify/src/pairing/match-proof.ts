import { Aig } from "@careset/netlist";
import { simulate } from "@careset/reach";
import type { Problem } from "../problem/problem.ts";
import { type Designs, type Group, type Member, registerOf, SIDES, type Side } from "../problem/subject.ts";
import { groupComparisons } from "./comparisons.ts";
import { buildMiter, layOutState, leavesOf, lowerBoth } from "./miter.ts";

/** `isHasty`: once something is refuted, the rest may be left open. */
export type Prove = (problem: Problem, isHasty?: boolean) => Promise<Problem>;

/** The rounds of refuted guesses that pairing may take. One that simulation refutes counts for less. */
interface Patience {
  rounds: number;
}
const SIMULATED_ROUND = 0.1;

/** Registers with no initial value may need some cycles, and a reset, before the two designs agree. */
const [WARM_UP_CYCLES, OBSERVED_CYCLES] = [48, 32];

export function unpairedIn(groups: readonly Group[], live: Record<Side, readonly number[]>): Member[] {
  const paired = new Set(groups.flatMap(({ members }) => members.map(({ side, index }) => `${side} ${index}`)));
  return SIDES.flatMap((side) =>
    live[side].filter((index) => !paired.has(`${side} ${index}`)).map((index) => ({ side, index, flip: 0 })),
  );
}

/** Pairs the registers that names left over: guesses from simulation, or that they are constant, and keeps what induction proves. */
export async function matchByProof(
  designs: Designs,
  named: readonly Group[],
  live: Record<Side, readonly number[]>,
  prove: Prove,
  patience: Patience,
): Promise<Group[]> {
  let groups = [...named];
  for (let left = Number.POSITIVE_INFINITY; left > unpairedIn(groups, live).length; ) {
    left = unpairedIn(groups, live).length;
    for (const guess of [guessPartners, guessConstant(0), guessConstant(1)]) {
      const loose = unpairedIn(groups, live);
      if (loose.length === 0 || patience.rounds <= 0) return groups;
      const settled = new Set(groups.flatMap(({ members }) => members));
      groups = (await keepProved(designs, guess(designs, groups, loose), settled, prove, patience)) ?? groups;
    }
  }
  return groups;
}

type Guess = (designs: Designs, groups: readonly Group[], loose: readonly Member[]) => Group[];

/** The specification leaves a missing initial value to the netlist, but the netlist's own could be anything. */
const guessConstant =
  (value: 0 | 1): Guess =>
  (designs, groups, loose) => {
    const fits = (member: Member): boolean =>
      (registerOf(designs, member).initial ?? (member.side === "spec" ? value : undefined)) === value;
    return [
      ...groups,
      ...loose.filter(fits).map((member): Group => ({ members: [{ ...member, flip: value }], by: "constant" })),
    ];
  };

/** Runs both designs on the same random inputs, and groups registers that change in step. */
const guessPartners: Guess = (designs, groups, loose) => {
  const { states, names } = layOutState(designs, groups);
  const aig = new Aig();
  for (const _ of names) aig.addInput();
  const heads = [...groups.filter(({ by }) => by !== "constant").map(({ members }) => members[0]), ...loose];
  const nextOn = (side: Side): number[] =>
    heads.filter((member) => member.side === side).map((member) => registerOf(designs, member).next);
  const { railsOf } = lowerBoth(designs, aig, leavesOf(designs, states, aig), [], {
    spec: nextOn("spec"),
    netlist: nextOn("netlist"),
  });
  const next = heads.map(
    (member) => railsOf({ side: member.side, net: registerOf(designs, member).next, flip: member.flip }).one,
  );
  const inputCount = designs.inputNames.length;
  const system = {
    aig,
    inputCount,
    next: names.slice(inputCount).map(() => 0),
    start: names.slice(inputCount).map(() => 0),
  };
  for (const [at, head] of heads.entries()) {
    const bit = states[head.side][head.index].input - inputCount;
    system.next[bit] = next[at];
    system.start[bit] = (registerOf(designs, head).initial ?? 0) ^ head.flip;
  }
  const cycles = simulate(system, []);
  const [flips, hashes] = [new Int32Array(heads.length), new Int32Array(heads.length)];
  for (let cycle = -WARM_UP_CYCLES; cycle < OBSERVED_CYCLES; cycle++) {
    const simulator = cycles.next().value;
    for (const at of cycle < 0 ? [] : heads.keys()) {
      if (cycle === 0) flips[at] = simulator.word(next[at], 0) & 1;
      hashes[at] = Math.imul(hashes[at], 0x01000193) ^ simulator.hash(next[at] ^ flips[at]);
    }
  }
  const guessed = groups.map(({ members, by }) => ({ members: [...members], by }));
  const byHead = new Map(guessed.map((group) => [group.members[0], group]));
  const homes = new Map<number, { members: Member[]; flip: number }>();
  for (const [at, head] of heads.entries()) {
    const home = homes.get(hashes[at]);
    const own = byHead.get(head);
    if (home && !own) home.members.push({ ...head, flip: flips[at] ^ home.flip });
    else if (!home)
      homes.set(hashes[at], {
        members: (own ?? guessed[guessed.push({ members: [head], by: "proof" }) - 1]).members,
        flip: flips[at],
      });
  }
  return guessed;
};

function hasBothSides({ members, by }: Group): boolean {
  return by === "constant" ? members.length > 0 : SIDES.every((side) => members.some((member) => member.side === side));
}

/** Takes out the new members whose comparisons do not hold, until all that remain do. Those that leave a group together may form one. */
async function keepProved(
  designs: Designs,
  guessed: readonly Group[],
  settled: ReadonlySet<Member>,
  prove: Prove,
  patience: Patience,
): Promise<Group[] | undefined> {
  for (let groups = guessed.filter(hasBothSides); patience.rounds > 0; ) {
    const claims = groups.flatMap((group) =>
      [...groupComparisons(designs, group)].flatMap(([member, list]) =>
        settled.has(member) ? [] : list.map((comparison) => ({ member, comparison })),
      ),
    );
    if (claims.length === 0) return groups;
    const { problem } = buildMiter(
      designs,
      groups,
      [],
      claims.map(({ comparison }) => comparison),
    );
    let broken = brokenAtRandom(problem);
    if (broken.length > 0) patience.rounds -= SIMULATED_ROUND;
    else {
      const { refutations, open } = await prove(problem, true);
      broken = refutations.length > 0 ? refutations.map(({ goal }) => goal) : open.columnsOf(0);
      if (broken.length > 0) patience.rounds--;
    }
    const failed = new Set(broken.map((goal) => claims[goal].member));
    if (failed.size === 0) return groups;
    groups = groups
      .flatMap(({ members, by }): Group[] => [
        { members: members.filter((member) => !failed.has(member)), by },
        { members: members.filter((member) => failed.has(member)), by: "proof" },
      ])
      .filter(hasBothSides);
  }
  return undefined;
}

function brokenAtRandom({ aig, goals }: Problem): number[] {
  const breaches = goals.map(({ literal }) => literal ^ 1);
  const simulator = simulate({ aig, inputCount: aig.inputs.length, next: [], start: [] }, breaches).next().value;
  return [...goals.keys()].filter((goal) => simulator.isEverTrue(breaches[goal]));
}

/** Whether a register is left over, or random states show a difference in next states. */
export function isBrokenAtRandom(designs: Designs, groups: readonly Group[], unpaired: readonly Member[]): boolean {
  const comparisons = groups.flatMap((group) => [...groupComparisons(designs, group).values()].flat());
  return unpaired.length > 0 || brokenAtRandom(buildMiter(designs, groups, [], comparisons).problem).length > 0;
}
