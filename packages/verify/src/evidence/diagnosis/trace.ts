import { workClock } from "@careset/core";
import { influenceOf, type Net, type Netlist } from "@careset/netlist";
import type { Counterexample, Scene, Suspects } from "../../problem/result.ts";
import { Cone } from "../critical.ts";
import { recordings } from "../replay-run.ts";
import { grouped, type SuspectOptions } from "./report.ts";
import { Sites } from "./sites.ts";
import { simulateWords } from "./words.ts";

const MILLISECONDS = 60;
/** Each candidate gets a lane at 0, one at 1, and one turned round. */
const [LANES, AT_ONCE] = [3, 10];

/** Suspects for a failure of many cycles: nets that mend the whole trace if they are stuck or inverted, and then those that decide its last value. */
export function suspectsOfTrace(
  netlist: Netlist,
  found: Counterexample,
  options: SuspectOptions,
): Suspects | undefined {
  const recording = found.trace && recordings.get(found.trace);
  const root = netlist.outputs.find(({ name }) => name === found.output)?.net;
  if (!recording || root === undefined || found.kind === "output enable") return undefined;
  const marks = influenceOf(netlist, [root]);
  const sites = new Sites(netlist, [
    root,
    ...netlist.registers.flatMap(({ state, next }) => (marks[state] ? next : [])),
  ]);
  const isSite = (net: Net): boolean => marks[net] === 1 && sites.isSite(net);
  const [nets, elapsed, mending] = [[...netlist.order.filter(isSite)], workClock.start(), [] as Net[]];
  while (found.stepping === "cycles" && nets.length > 0 && elapsed() < MILLISECONDS) {
    const some = nets.splice(-AT_ONCE);
    const wrong = wrongLanes(netlist, recording.scenes, some);
    mending.unshift(...some.filter((_, at) => (~wrong >> (LANES * at)) & 7));
  }
  const deciding = new Cone(netlist, root).deciding(recording.nets, found.expected, 40_000).reverse().filter(isSite);
  const scores = [...new Set([...mending, ...deciding])].map((net) => ({ net, mends: 1, breaks: 0, proved: false }));
  return { vectors: 1, gates: grouped(sites, scores, options, options.most ?? 5), blocks: [], singleFix: "trace" };
}

function wrongLanes(netlist: Netlist, scenes: readonly Scene[], nets: readonly Net[]): number {
  const words = new Int32Array(2 * netlist.gates.length);
  const set = (net: Net, value: string): void => words.set([-Number(value === "0"), -Number(value === "1")], 2 * net);
  const firstLanes = new Int32Array(netlist.gates.length);
  for (const [at, net] of nets.entries()) firstLanes[net] = 1 << (LANES * at);
  const change = (net: Net): void => {
    const low = firstLanes[net];
    if (low === 0) return;
    const [zero, one, kept] = [words[2 * net], words[2 * net + 1], ~(7 * low)];
    words.set([(zero & kept) | low | (one & (4 * low)), (one & kept) | (2 * low) | (zero & (4 * low))], 2 * net);
  };
  let wrong = 0;
  for (const [at, { state }] of netlist.registers.entries()) set(state, scenes[0].registers[at]);
  for (const [cycle, { inputs, outputs, spec }] of scenes.entries()) {
    for (const [at, { net }] of netlist.inputs.entries()) set(net, inputs[at]);
    simulateWords(netlist, words, change);
    for (const [at, { net }] of netlist.outputs.entries()) {
      // What differs before the last cycle lies in the reset, and is not compared.
      const wanted = spec?.outputs[at] ?? "x";
      if (wanted !== "x" && (cycle === scenes.length - 1 || wanted === outputs[at]))
        wrong |= ~words[2 * net + Number(wanted)];
    }
    const next = netlist.registers.map((register) => words.slice(2 * register.next, 2 * register.next + 2));
    for (const [at, { state }] of netlist.registers.entries()) words.set(next[at], 2 * state);
  }
  return wrong;
}
