import { evaluate, harnessOf, type Netlist, X } from "@careset/netlist";
import type { Counterexample, Evidence, Scene, Verdict } from "../problem/result.ts";
import { drawCone } from "./schematic.ts";

/** What reports show beyond the verdict. Each part is worked out only when it is asked for. */
export function evidenceFor(netlist: Netlist, { suspects }: Verdict): Evidence {
  const { inputs, outputs, registers } = netlist;
  const play = (found: Counterexample): Uint8Array[] => {
    let state: ArrayLike<number> = registers.map(({ name, initial }) => found.registers?.[name] ?? initial ?? X);
    return (found.trace ?? [found.inputs]).map((vector) => {
      const values = evaluate(
        netlist,
        inputs.map(({ name }) => vector[name]),
        state,
      );
      state = registers.map(({ next }) => values[next]);
      return values;
    });
  };
  return {
    harness: () => harnessOf(netlist),
    signals: { outputs: outputs.map(({ name }) => name), registers: registers.map(({ name }) => name) },
    scenes: (found) =>
      play(found).map((values): Scene => {
        const read = (nets: readonly number[]): string => nets.map((net) => "01x"[values[net]]).join("");
        return {
          inputs: read(inputs.map(({ net }) => net)),
          outputs: read(outputs.map(({ net }) => net)),
          registers: read(registers.map(({ state, load }) => load?.output ?? state)),
        };
      }),
    schematic(found) {
      const { kind = "output", output } = found;
      const register = registers.find(({ name }) => name === output);
      const ofRegister = {
        "next state": register?.next,
        clock: register?.clock,
        "asynchronous control": register?.load?.active,
        "asynchronous value": register?.load?.value,
      };
      const port = outputs.find(({ name }) => name === output);
      const roots = { ...ofRegister, output: port?.net, "output enable": port?.enable };
      const root = roots[kind as keyof typeof roots];
      return root === undefined
        ? undefined
        : drawCone(netlist, root, play(found).at(-1) as Uint8Array, suspects?.gates.map(({ net }) => net) ?? []);
    },
  };
}
