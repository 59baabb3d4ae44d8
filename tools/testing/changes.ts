import { evaluate, type Netlist, X } from "@careset/netlist";

/**
 * The outputs after each vector, as 0, 1, x and z, where each vector changes one input and clocks are inputs like any
 * other. It is exact for one cell, in which no register clocks another.
 */
export function playChanges(netlist: Netlist, vectors: readonly (readonly number[])[]): string[] {
  const { registers, outputs } = netlist;
  let state: number[] = registers.map(({ initial }) => initial ?? X);
  let before = evaluate(netlist, vectors[0], state);
  return vectors.map((vector) => {
    const now = evaluate(netlist, vector, state);
    state = registers.map(({ trigger, clock = 0, next, load }, at) => {
      const level = trigger === "rise" || trigger === "high" ? 1 : 0;
      if (load && now[load.active] === 1) return now[load.value];
      if (now[clock] !== level) return state[at];
      return trigger === "high" || trigger === "low" ? now[next] : before[clock] === level ? state[at] : before[next];
    });
    before = evaluate(netlist, vector, state);
    return outputs
      .map(({ net, enable }) => (enable !== undefined && before[enable] === 0 ? "z" : "01x"[before[net]]))
      .join("");
  });
}
