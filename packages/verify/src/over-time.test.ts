import { Deadline, Random, range, sourceOf } from "@careset/core";
import { readPla } from "@careset/isf";
import { readBlif } from "@careset/netlist";
import { expect, test } from "vitest";
import { blifOfMachine, canDiffer, randomMachine, synthesized, withFault } from "../../../tools/testing/machines.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { mergeShards, verify } from "./index.ts";

const cadical = await loadCadical();
const solver = () => cadical;
const read = (text) => readBlif(sourceOf(text));
const PAIRS = Number(process.env.CARESET_PAIRS ?? 150);

test.each([
  ["resets and unreset registers", {}],
  ["x", { hasX: true }],
  ["latches, gated clocks and both edges", { hasClocks: true }],
  ["all of these", { hasClocks: true, hasX: true }],
])("with %s, verdicts agree with explicit search of the product", { timeout: 600 * PAIRS }, async (_, traits) => {
  const counts = { pass: 0, fail: 0, unknown: 0, error: 0 };
  for (const seed of range(PAIRS)) {
    const random = new Random(seed);
    const spec = randomMachine(random, traits);
    const right = synthesized(random, spec, traits);
    const netlist = seed % 2 || seed % 10 === 4 ? withFault(random, right) : right;
    const [ours, theirs] = [spec, netlist].map(blifOfMachine);
    const options = { solver, deadline: new Deadline(20), reset: seed % 5 === 0 ? { rst: 1 } : undefined };
    const verdict = await verify(read(ours), read(theirs), { ...options, compare: "outputs" }).catch((error) => {
      expect(error.message, `seed ${seed}`).toMatch("demands nothing");
      return { status: "error" };
    });
    counts[verdict.status]++;
    if (verdict.status === "error") continue;
    const isPlain = [spec, netlist].every(({ registers }) =>
      registers.every(({ clock, isLatch }) => clock === "clk" && !isLatch),
    );
    const differs = canDiffer(spec, netlist, verdict.start, { borrows: true, isPlain });
    const context = `seed ${seed}\n${ours}\n\n${theirs}\n${JSON.stringify(verdict.start)}`;
    if (verdict.status === "unknown") expect(verdict.stopped, context).toBe("unsettled");
    expect(verdict.status === "fail", context).toBe(differs);
    const { status } = await verify(read(ours), read(theirs), options);
    if (status === "pass" && !verdict.suggestedReset)
      expect(canDiffer(spec, netlist, verdict.start, { isPlain }), context).toBe(false);
    if (verdict.status === "pass") expect(status, context).toBe("pass");
  }
  expect(Math.min(counts.pass, counts.fail), JSON.stringify(counts)).toBeGreaterThan(PAIRS / 5);
});

const design = (body) => read(`.inputs clk rst a\n.outputs y\n${body}`);
const TOGGLE = design(".names rst a y n\n010 1\n001 1\n.latch n y re clk");
const HOT = ".names rst a p m\n010 1\n001 1\n.names m k\n0 1\n.latch m p re clk\n.latch k z re clk\n.names z y\n0 1";

test("a reset that never ends is refused", async () => {
  const care = readPla(sourceOf(".i 1\n.o 1\n.ilb rst\n.ob care\n1 1"));
  const options = { solver, compare: "outputs", reset: { rst: 1 } };
  await expect(verify(TOGGLE, design(HOT), { ...options, care })).rejects.toThrow("never end");
  await expect(verify(TOGGLE, design(HOT), { ...options, tie: { rst: 1 } })).rejects.toThrow("never end");
});

test("a specification that never leaves x gives no pass", async () => {
  const free = design(".names $undef\n.latch $undef y re clk");
  await expect(verify(free, design(HOT), { solver, compare: "outputs", reset: { rst: 1 } })).rejects.toThrow(
    "demands nothing",
  );
});

test("made-up names that changed places pair by proof", async () => {
  const shift = (first, second) =>
    design(`.latch a ${first} re clk\n.latch ${first} ${second} re clk\n.conn ${second} y`);
  expect(await verify(shift("_1_", "_2_"), shift("_2_", "_1_"), { solver })).toMatchObject({
    status: "pass",
    compared: "registers",
    pairing: { registers: { byProof: 2 } },
  });
});

test("merged shards say that outputs were compared, and from where", async () => {
  const unreachable = design(
    ".names rst a y z n\n010- 1\n001- 1\n0--1 1\n.latch n y re clk\n.names rst z m\n01 1\n.latch m z re clk",
  );
  const shards = await Promise.all(
    range(3).map(async (at) => [`${at}`, await verify(TOGGLE, unreachable, { solver, shard: `${at + 1}/3` })]),
  );
  expect(mergeShards(shards)).toMatchObject({ status: "pass", compared: "outputs", start: { inputs: { rst: 1 } } });
});

test("a pair that parts on one rare input is not taken for granted", async () => {
  const inputs = range(32)
    .map((at) => `x${at}`)
    .join(" ");
  const [spec, netlist] = ["", `${"1".repeat(32)} 1\n`].map((rare) =>
    read(
      `.inputs ${inputs}\n.outputs y\n.names ${inputs} n\n${"0".padEnd(32, "-")} 1\n${rare}.latch n q 0\n.latch q y 0`,
    ),
  );
  const { counterexamples } = await verify(spec, netlist, { solver });
  expect(counterexamples).toMatchObject([{ trace: { length: 3 }, diverged: { registers: ["q"], step: 2 } }]);
});
