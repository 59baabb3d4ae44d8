import { Random, range } from "@careset/core";
import { faninsOf, type Net, type Netlist, X } from "@careset/netlist";
import type { Problem, Refutation } from "../problem/problem.ts";
import type { BlockSuspect } from "../problem/result.ts";
import { Cone } from "./critical.ts";
import type { Examiner } from "./examiner.ts";
import { netsAt } from "./replay.ts";

/** The value of every net at a point where an output has a demand. */
interface Observation {
  readonly cone: Cone;
  readonly values: Uint8Array;
  readonly wanted: 0 | 1;
  readonly fails: boolean;
}

export interface Ranked {
  readonly vectors: number;
  readonly gates: readonly { readonly net: Net; readonly mends: number; readonly breaks: number }[];
  readonly blocks: readonly BlockSuspect[];
}

const MOST_OUTPUTS = 8;
const MOST_POINTS = 96;
const MOST_BLOCK_OUTPUTS = 6;

/**
 * Ranks the gates and blocks whose change alone would mend the failing vectors. The output's own gate always would, so
 * vectors that pass are heard too: a gate that must change for one pattern of its fanins is less likely the culprit if
 * a passing vector shows it the same pattern and depends on it.
 */
export function rankSuspects(
  problem: Problem,
  examiner: Examiner,
  refutations: readonly Refutation[],
  options: { readonly work?: number; readonly most?: number },
): Ranked {
  const { work = 40_000, most = 5 } = options;
  const { netlist } = examiner;
  const chosen = refutations.slice(0, MOST_OUTPUTS);
  const share = work / chosen.length;
  const observations = chosen.flatMap((refutation) => observe(problem, examiner, refutation, share));
  const failing = observations.filter(({ fails }) => fails);
  const patternOf = (net: Net, values: Uint8Array): string =>
    `${net} ${faninsOf(netlist, net).map((fanin) => values[fanin])}`;
  const scores = new Map<Net, { mends: number; breaks: number }>();
  const changes = new Set<string>();
  const mendedBy = failing.map(({ cone, values, wanted }) => {
    const nets = cone.deciding(values, wanted, cone.work + work / failing.length);
    for (const net of nets) {
      scores.set(net, { mends: (scores.get(net)?.mends ?? 0) + 1, breaks: 0 });
      changes.add(patternOf(net, values));
    }
    return nets;
  });
  const named = [...scores].filter(([net]) => netlist.names.text(net) !== "" || netlist.lines[net] > 0);
  const candidates = named.sort((a, b) => b[1].mends - a[1].mends).slice(0, 16 * most);
  for (const { cone, values, wanted } of observations.filter(({ fails }) => !fails)) {
    for (const [net, score] of candidates) {
      if (
        values[net] === X ||
        (net !== cone.root && cone.readersOf(net).length === 0) ||
        !changes.has(patternOf(net, values))
      )
        continue;
      if (cone.rootWith(values, new Map([[net, 1 - values[net]]])) !== wanted) score.breaks++;
    }
  }
  // Among equals, the gate furthest from the output comes first, since those after it only pass its error on.
  const gates = candidates
    .reverse()
    .sort((a, b) => b[1].mends - a[1].mends || a[1].breaks - b[1].breaks)
    .map(([net, score]) => ({ net, ...score }));
  return {
    vectors: failing.length,
    gates,
    blocks: rankBlocks(netlist, failing, mendedBy, gates).slice(0, most),
  };
}

/** The counterexample, and then in turn points next to it and points of the output's cubes. */
function observe(problem: Problem, examiner: Examiner, { goal, inputs }: Refutation, work: number): Observation[] {
  const { check } = problem.goals[goal];
  const { netlist } = examiner;
  const probe = examiner.probeOf(check);
  if (!("net" in probe)) return [];
  const cone = new Cone(netlist, probe.net);
  const random = new Random();
  const flips = random.shuffled(range(inputs.length));
  const count = Math.min(
    MOST_POINTS,
    Math.ceil(work / (netlist.gates.length + netlist.covers.length / 8 + problem.cubes.rows / 16)),
  );
  const seen = new Set<string>();
  return range(count).flatMap((index) => {
    const point = inputs.slice();
    if (index % 2 === 1 && flips.length > 0) point[flips.pop() as number] ^= 1;
    else if (index > 0)
      for (const literal of problem.cubes.columnsOf(random.below(problem.cubes.rows)))
        point[literal >> 1] = literal & 1;
    if (index > 0 && seen.has(point.join("")))
      for (const input of point.keys()) point[input] ^= random.below(4) === 0 ? 1 : 0;
    const demands = seen.size < seen.add(point.join("")).size ? examiner.demands(check, point) : [];
    if (demands.length !== 1) return [];
    const values = netsAt(examiner, point);
    return { cone, values, wanted: demands[0], fails: values[cone.root] !== demands[0] };
  });
}

/** A block mends a vector if one of its gates does, or some values on the few nets by which it reaches the output. */
function rankBlocks(
  netlist: Netlist,
  failing: readonly Observation[],
  mendedBy: readonly Net[][],
  gates: Ranked["gates"],
): BlockSuspect[] {
  const mends = new Map<number, number>();
  for (const [index, { cone, values, wanted }] of netlist.blocks.length > 1 ? failing.entries() : []) {
    const blocks = new Set(mendedBy[index].map((net) => netlist.blockOf[net]));
    const exits = new Map<number, Net[]>();
    for (const net of cone.gates) {
      const block = netlist.blockOf[net];
      if (cone.readersOf(net).some((reader) => netlist.blockOf[reader] !== block) && !exits.get(block)?.push(net))
        exits.set(block, [net]);
    }
    const budget = cone.work + 4000;
    for (const [block, nets] of exits) {
      if (blocks.has(block) || nets.length < 2 || nets.length > MOST_BLOCK_OUTPUTS || cone.work > budget) continue;
      if (
        range(2 ** nets.length).some(
          (bits) => cone.rootWith(values, new Map(nets.map((net, at) => [net, (bits >> at) & 1]))) === wanted,
        )
      )
        blocks.add(block);
    }
    for (const block of blocks) mends.set(block, (mends.get(block) ?? 0) + 1);
  }
  const rankOf = (path: string): number =>
    gates.findIndex(({ net }) => netlist.blocks[netlist.blockOf[net]].path === path) >>> 0;
  const ranked = [...mends].map(([block, count]) => ({
    block: netlist.blocks[block].path,
    model: netlist.blocks[block].model,
    file: netlist.blocks[block].file,
    mends: count,
  }));
  return ranked.sort((a, b) => b.mends - a.mends || rankOf(a.block) - rankOf(b.block));
}
