// One wrong vector in each place where an engine could lose it: the first and last lanes, words, blocks and shards.
import { Deadline, range, sourceOf } from "@careset/core";
import { readPla } from "@careset/isf";
import { readBench } from "@careset/netlist";
import { expect, test } from "vitest";
import { allPoints } from "../../../tools/testing/circuits.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { runShared } from "./chain.ts";
import { shareOut } from "./engines/threads.ts";
import {
  conclude,
  justifyCubes,
  mergeShards,
  pair,
  simulateCubes,
  simulateExhaustively,
  solveSystem,
  splitCubes,
  unfoldCubes,
  verify,
} from "./index.ts";

const cadical = await loadCadical();
const WIDTH = 12;
const POINTS = allPoints(WIDTH);
const PLACES = [0, 31, 32, 127, 128, 1023, 1024, 2730, 4064, 4095];
const inputs = range(WIDTH).map((at) => `x${at}`);

/** Parity XOR parity is 0, but only if it is worked out; the bug makes it 1 on one vector. */
function netlistWrongAt(point) {
  const bug = point ? `AND(${inputs.map((net, at) => (point[at] === "1" ? net : `n${net}`))})` : "gnd";
  const gates = [
    ...inputs.map((net) => `n${net} = NOT(${net})`),
    "p = XOR(x10, x11, x9)",
    "q = XOR(x9, x11, x10)",
    `bug = ${bug}`,
    "y = XOR(p, q, bug)",
  ];
  return readBench(sourceOf([...inputs.map((net) => `INPUT(${net})`), "OUTPUT(y)", ...gates].join("\n")));
}

const zeroOn = (cubes) =>
  readPla(sourceOf(`.i ${WIDTH}\n.o 1\n.type fr\n${cubes.map((cube) => `${cube} 0\n`).join("")}`));
const [TUPLES, CUBES, EVERYTHING] = [POINTS, allPoints(WIDTH - 3).map((head) => `${head}---`), ["-".repeat(WIDTH)]].map(
  zeroOn,
);

const inSlices = (problem, elsewhere) =>
  shareOut(problem, "vectors", { jobs: 3, fork: (parcel) => elsewhere(parcel, {}) }, (share) => runShared(share, {}));

test.each([
  ["binary simulation", TUPLES, simulateCubes],
  ["exhaustive simulation", EVERYTHING, simulateExhaustively],
  ["exhaustive simulation in slices", EVERYTHING, (problem) => inSlices(problem, runShared)],
  ["unfolding one cube", EVERYTHING, unfoldCubes],
  ["unfolding many cubes", CUBES, unfoldCubes],
  ["splitting", CUBES, splitCubes],
  ["justifying", CUBES, justifyCubes],
  ["the conventional CNF", EVERYTHING, (problem) => solveSystem(problem, cadical)],
])("%s finds it, and passes without it", async (_, spec, engine) => {
  const found = async (point) => conclude(await engine(pair(spec, netlistWrongAt(point))), { work: 1 });
  for (const place of PLACES)
    expect((await found(POINTS[place])).counterexamples.map(({ cube }) => cube)).toEqual([POINTS[place]]);
  expect((await found()).status).toBe("pass");
});

test("a slice whose thread gives no answer leaves the obligation open", async () => {
  const lost = async (parcel) => (parcel.slice.index === 3 ? undefined : runShared(parcel, {}));
  expect(conclude(await inSlices(pair(EVERYTHING, netlistWrongAt(POINTS[4095])), lost)).status).toBe("unknown");
});

test("exactly one shard finds it, and the shards together cover everything", async () => {
  const shardsOf = (point) =>
    Promise.all(
      [1, 2, 3].map((index) => verify(CUBES, netlistWrongAt(point), { shard: `${index}/3`, solver: () => cadical })),
    );
  for (const place of PLACES)
    expect((await shardsOf(POINTS[place])).filter(({ status }) => status === "fail")).toHaveLength(1);
  expect(mergeShards((await shardsOf()).map((verdict) => ["shard", verdict])).status).toBe("pass");
});

test("a cube that is interrupted half unfolded stays open", () => {
  class AfterFirstBlock extends Deadline {
    polls = 0;
    get expired() {
      return this.polls++ > 0;
    }
  }
  const left = unfoldCubes(pair(EVERYTHING, netlistWrongAt(POINTS[4095])), { deadline: new AfterFirstBlock() });
  expect(conclude(left, { work: 1 }).status).toBe("unknown");
});
