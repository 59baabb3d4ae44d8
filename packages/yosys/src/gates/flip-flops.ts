import { type Bit, type Cell, isSet, ONE, UNKNOWN, wordOf, ZERO } from "../rtlil/model.ts";
import type { Circuit, Storage } from "./circuit.ts";

export function isStorage(type: string): boolean {
  return /^\$(ff|(a|al|s)?dffe?|sdffce|dffsre?|a?dlatch|dlatchsr)$/.test(type);
}

/** What each bit of one of Yosys's flip-flops or latches stores, and when. */
export function storagesOf({ graph }: Circuit, { type, connections, parameters }: Cell): [Bit, Storage][] {
  const pin = (name: string, at = 0): Bit => connections[name]?.[at] ?? UNKNOWN;
  const isHigh = (name: string): boolean => isSet(parameters[`${name}_POLARITY`]);
  const activeAt = (name: string, at = 0): Bit => (isHigh(name) ? pin(name, at) : graph.not(pin(name, at)));
  const isLatch = type.includes("latch");
  const [enable, reset, load] = [isLatch ? "" : "EN", "SRST", "ARST" in connections ? "ARST" : "ALOAD"].map((name) =>
    name in connections ? activeAt(name) : undefined,
  );
  const constants = wordOf(parameters.ARST_VALUE ?? parameters.SRST_VALUE);
  const timing: Pick<Storage, "trigger" | "clock"> = isLatch
    ? { trigger: isHigh("EN") ? "high" : "low", clock: pin("EN") }
    : type === "$ff"
      ? { trigger: "cycle" }
      : { trigger: isHigh("CLK") ? "rise" : "fall", clock: pin("CLK") };
  return (connections.Q ?? []).map((output, at) => {
    const constant = constants[at] ?? ZERO;
    const withReset = (value: Bit): Bit => graph.mux(reset ?? ZERO, value, constant);
    const held = graph.mux(enable ?? ONE, output, type === "$sdffce" ? withReset(pin("D", at)) : pin("D", at));
    const storage = { ...timing, data: type === "$sdffce" ? held : withReset(held) };
    if (load !== undefined)
      return [output, { ...storage, load: { active: load, value: "AD" in connections ? pin("AD", at) : constant } }];
    if (!("SET" in connections)) return [output, storage];
    const clear = activeAt("CLR", at);
    return [output, { ...storage, load: { active: graph.or(activeAt("SET", at), clear), value: graph.not(clear) } }];
  });
}
