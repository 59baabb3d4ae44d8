import { Random, range, sourceOf } from "@careset/core";
import { readBench } from "@careset/netlist";
import { loadCadical } from "@careset/sat-cadical";
import { expect, test } from "vitest";
import { runShared } from "./chain.ts";
import { unpack } from "./engines/threads.ts";
import { verify } from "./index.ts";

const [BLOCKS, BITS] = [6, 220];

/** Adders that share nothing. A sum bit of block `wrongBlock` is wrong on one value of 30 inputs. */
function adders(isOther, wrongBlock) {
  const random = new Random();
  const lines = range(BLOCKS).flatMap((block) => {
    const net = (name, at) => `${name}_${block}_${at}`;
    const rare = range(30).map((at) => `${net("r", at)} = ${random.below(2) ? "NOT" : "BUFF"}(${net("a", at)})`);
    const bits = range(BITS).flatMap((at) => {
      const [a, b, c, p, g, t, s] = [..."abcpgts"].map((name) => net(name, at));
      const hit = block === wrongBlock && at === 100 ? `, ${net("hit", 0)}` : "";
      const gates = isOther
        ? [
            `${s} = XOR(${c}, ${b}, ${a}${hit})`,
            `${p} = OR(${b}, ${c})`,
            `${g} = AND(${b}, ${c})`,
            `${t} = AND(${p}, ${a})`,
          ]
        : [`${s} = XOR(${a}, ${b}, ${c})`, `${p} = OR(${a}, ${b})`, `${g} = AND(${a}, ${b})`, `${t} = AND(${p}, ${c})`];
      return [`INPUT(${a})`, `INPUT(${b})`, `OUTPUT(${s})`, ...gates, `${net("c", at + 1)} = OR(${g}, ${t})`];
    });
    return [
      `INPUT(${net("c", 0)})`,
      ...bits,
      ...rare,
      `${net("hit", 0)} = AND(${range(30).map((at) => net("r", at))})`,
    ];
  });
  return readBench(sourceOf(lines.join("\n")));
}

const elsewhere = async (parcel) => runShared(unpack(structuredClone(parcel)), { solver: loadCadical });
const verifyWith = (netlist, jobs, fork = elsewhere) =>
  verify(adders(false), netlist, { solver: loadCadical, jobs, fork });

test.each([2, 3])("%i threads sweep the parts of a design that share no logic", async (jobs) => {
  const { status, engines } = await verifyWith(adders(true), jobs);
  expect([status, engines[0].statistics.threads]).toEqual(["pass", jobs]);
});

test.each([0, BLOCKS - 1])(
  "a rare fault in part %i has one counterexample for any threads, also lost ones",
  async (block) => {
    const netlist = adders(true, block);
    const alone = await verifyWith(netlist, 1);
    expect(alone.counterexamples.map(({ output }) => output)).toEqual([`s_${block}_100`]);
    for (const fork of [elsewhere, async () => undefined]) {
      const { counterexamples, engines } = await verifyWith(netlist, 2, fork);
      expect([counterexamples, engines[0].statistics.threads]).toEqual([alone.counterexamples, 2]);
    }
  },
);
