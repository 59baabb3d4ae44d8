import { Aig, imageOf, TRUE } from "@careset/netlist";
import { openGoals, type Problem } from "./problem.ts";
import { type Shard, takeShare } from "./shard.ts";

/** With more goals, dealing them out is balance enough. */
const MOST_GOALS = 512;
const LEAST_NODES = 1000;

/**
 * A share of two netlists' problem, and the obligations of all shares. A goal that has much of the graph to itself is
 * split on some inputs, with one cube for each share, and the other goals are dealt out.
 */
export function takeCofactor(whole: Problem, shard: Shard): { problem: Problem; totals: readonly number[] } {
  const { aig, goals, seam = 0 } = whole;
  const open = openGoals(whole);
  const cone = aig.cone(open.map((goal) => goals[goal].literal));
  const isHard = (goal: number): boolean =>
    aig.cone([goals[goal].literal]).length >= Math.max(LEAST_NODES, cone.length / 2);
  const hard = open.length > MOST_GOALS || shard.count === 1 ? [] : open.filter(isHard);
  const cube = hard.length > 0 ? cubeOf(aig, aig.cone(hard.map((goal) => goals[goal].literal)), shard) : undefined;
  if (!cube) return { problem: takeShare(whole, shard), totals: whole.totals };

  const rest = whole.open.clone();
  for (const goal of hard) rest.clearColumn(goal);
  const share = takeShare({ ...whole, open: rest }, shard);
  const [own, totals] = [[...share.totals], [...whole.totals]];
  for (const goal of hard) {
    share.open.set(0, goal);
    own[goals[goal].check]++;
    totals[goals[goal].check] += shard.count - 1;
  }
  const target = new Aig();
  for (const _ of aig.inputs) target.addInput();
  const levels = new Map(cube.map((literal) => [literal >> 1, literal & 1]));
  const copy = (nodes: Int32Array): Int32Array[] => [
    aig.copyInto(target, nodes, (input) => target.inputs[input]),
    aig.copyInto(target, nodes, (input) => levels.get(input) ?? target.inputs[input]),
  ];
  copy(cone.filter((node) => node < seam));
  const border = target.count;
  const [plain, fixed] = copy(cone);
  const isOpen = new Set(open);
  const images = goals.map((goal, index) =>
    hard.includes(index)
      ? { ...goal, literal: imageOf(fixed, goal.literal), cube }
      : { ...goal, literal: isOpen.has(index) ? imageOf(plain, goal.literal) : TRUE },
  );
  return { problem: { ...share, aig: target, seam: border, goals: images, totals: own }, totals };
}

/** The cubes of all shares are the leaves of one tree over the inputs that are read most. */
function cubeOf(aig: Aig, cone: Int32Array, { index, count }: Shard): number[] | undefined {
  const inputs = cone.filter((node) => !aig.isAnd(node)).sort((a, b) => aig.fanouts[b] - aig.fanouts[a] || a - b);
  if (2 ** inputs.length < count) return undefined;
  const cube: number[] = [];
  for (let [at, size] = [index - 1, count]; size > 1; size = (size + 1 - (at & 1)) >> 1, at >>= 1)
    cube.push(2 * aig.right[inputs[cube.length]] + (at & 1));
  return cube;
}
