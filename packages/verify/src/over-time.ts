import { BitMatrix, Deadline, InputError } from "@careset/core";
import { Aig, FALSE, type Literal } from "@careset/netlist";
import { Workshop } from "@careset/reach";
import { type ChainOptions, runChain } from "./chain.ts";
import { compareOutputs, type Means } from "./engines/compare-outputs.ts";
import { type ForkSearch, searchElsewhere } from "./engines/elsewhere.ts";
import { findClocking } from "./pairing/clocking.ts";
import { outputComparisons } from "./pairing/comparisons.ts";
import { liveRegisters } from "./pairing/designs.ts";
import { lowerBoth } from "./pairing/miter.ts";
import { chooseStart, POWER_UP, type ResetOptions } from "./pairing/resets.ts";
import { buildStartStates, type Setting } from "./pairing/start-states.ts";
import type { Problem } from "./problem/problem.ts";
import type { Finding } from "./problem/sequential.ts";
import { type CircuitSubject, type Member, registerOf } from "./problem/subject.ts";

export interface OverTimeOptions extends ChainOptions, ResetOptions {
  /** After one output has failed, go on with the others. */
  readonly allOutputs?: boolean;
  readonly forkSearch?: ForkSearch;
}

/** The most that the combinational engines get for one product. */
const COMBINATIONAL_SECONDS = 120;

/** Compares the outputs of two designs over time. It gives nothing if their timing is not defined. */
export async function compareOverTime(
  problem: Problem,
  subject: CircuitSubject,
  options: OverTimeOptions,
): Promise<Finding | undefined> {
  const { deadline = new Deadline() } = options;
  const live = liveRegisters(subject);
  const clocking = findClocking(subject, live);
  if (!clocking) return undefined;
  const start = chooseStart(subject, live, clocking, options);
  const setting: Setting = { designs: subject, live, clocking, start, comparisons: outputComparisons(subject) };
  const unproved = async (aig: Aig, literals: readonly Literal[], seam?: number): Promise<Literal[]> => {
    const goals = [...new Set(literals)]
      .filter((literal) => literal !== FALSE)
      .map((literal, check) => ({ literal: literal ^ 1, check }));
    const open = new BitMatrix(1, goals.length);
    for (const { check } of goals) open.set(0, check);
    const [cubes, totals] = [new BitMatrix(1, 2 * aig.inputs.length), goals.map(() => 1)];
    const left = await runChain(
      {
        ...problem,
        aig,
        seam,
        goals,
        cubes,
        open,
        totals,
        inputNames: aig.inputs.map(String),
        refutations: [],
        engines: [],
      },
      { ...options, method: "auto", secondsAfterFailure: undefined, deadline: deadline.within(COMBINATIONAL_SECONDS) },
    );
    return [...left.open.columnsOf(0), ...left.refutations.map(({ goal }) => goal)].map(
      (goal) => goals[goal].literal ^ 1,
    );
  };
  await checkResetEnds(setting, unproved);
  const workshop = new Workshop(await options.solver(), deadline, options.seed);
  const means: Means = { workshop, unproved, elsewhere: searchElsewhere(options, deadline) };
  const finding =
    (await passFromPowerUp(setting, subject, means)) ?? (await compareOutputs(setting, subject.groups, means));
  if (finding.status === "fail" && options.allOutputs) return withOtherOutputs(setting, subject, finding, means);
  if (finding.status !== "pass" || !start.isGuessed || keepsInitialValues(setting, finding)) return finding;
  // A reset that nobody asked for may not hide what the netlist does before it.
  const unreset = await compareOutputs({ ...setting, start: POWER_UP }, finding.merged, means, true);
  return unreset.status === "pass" ? finding : { ...unreset, omitted: start };
}

/**
 * Where a netlist only adds the latches of clock gates, it keeps step from power-up on. The reset is then one of the
 * runs that the proof covers, which spares arguing through its cycles with the specification at x.
 */
async function passFromPowerUp(setting: Setting, subject: CircuitSubject, means: Means): Promise<Finding | undefined> {
  const { start } = setting;
  const isGate = ({ side, index }: Member): boolean =>
    side === "netlist" && /high|low/.test(subject.netlist.registers[index].trigger);
  if (start.cycles === 0 || subject.care || subject.unpaired.length === 0 || !subject.unpaired.every(isGate))
    return undefined;
  const finding = await compareOutputs(
    { ...setting, start: { ...POWER_UP, keepsInitial: start.keepsInitial } },
    subject.groups,
    means,
  );
  if (finding.status !== "pass" || finding.restsOn || !finding.unpaired.every(isGate)) return undefined;
  const { borrowed } = buildStartStates(setting, { stepping: "cycles", partners: finding.merged, loose: "x" });
  return { ...finding, start, assumedEqual: borrowed.length };
}

function keepsInitialValues({ designs, live }: Setting, { merged }: Finding): boolean {
  const kept = new Set(
    merged.flatMap(({ members, by }) => {
      const values = members.map((member) => {
        const { initial } = registerOf(designs, member);
        return initial === undefined ? (member.side === "spec" ? "free" : "lost") : initial ^ member.flip;
      });
      const given = new Set([...(by === "constant" ? [0] : []), ...values.filter((value) => value !== "free")]);
      return given.size > 1 ? [] : members.flatMap(({ side, index }) => (side === "spec" ? index : []));
    }),
  );
  return live.spec.every((index) => kept.has(index) || designs.spec.registers[index].initial === undefined);
}

async function checkResetEnds({ designs, start }: Setting, unproved: Means["unproved"]): Promise<void> {
  if (!designs.care || start.resets.size === 0) return;
  const aig = new Aig();
  const inputs = designs.inputNames.map(() => aig.addInput());
  const { cared } = lowerBoth(designs, aig, { inputs, spec: [], netlist: [] }, []);
  const ends = [...start.resets].map(([input, level]) => aig.and(cared, inputs[input] ^ level));
  if ((await unproved(aig, ends)).length < new Set(ends).size)
    throw new InputError("the care set keeps the reset active, so it would never end", { file: designs.care.file });
}

async function withOtherOutputs(
  setting: Setting,
  { groups }: CircuitSubject,
  first: Finding,
  means: Means,
): Promise<Finding> {
  const runs = [...first.runs];
  for (;;) {
    const isFailed = (check: number): boolean => runs.some((run) => run.check === check);
    const comparisons = setting.comparisons.map((comparison, check) =>
      isFailed(check) ? { ...comparison, when: { constant: 0 } } : comparison,
    );
    const more = await compareOutputs({ ...setting, comparisons }, groups, means, true);
    if (more.status !== "fail" || more.partners.length !== first.partners.length)
      return { ...first, runs, othersPass: more.status === "pass" && !more.restsOn };
    runs.push(...more.runs);
  }
}
