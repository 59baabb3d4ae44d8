import { evaluate, harnessOf, type Netlist, X } from "@careset/netlist";
import type { Counterexample, Evidence, Scene, Verdict } from "../problem/result.ts";
import { netsOfSuspects } from "./diagnosis/report.ts";
import { recordings } from "./replay-run.ts";
import { drawCone } from "./schematic.ts";

/** What reports show beyond the verdict. Each part is worked out only when it is asked for. */
export function evidenceFor(netlist: Netlist, { suspects, counterexamples }: Verdict): Evidence {
  const { inputs, outputs, registers } = netlist;
  const recordingOf = ({ trace }: Counterexample) => trace && recordings.get(trace);
  const netsAt = (found: Counterexample): Uint8Array =>
    recordingOf(found)?.nets ??
    evaluate(
      netlist,
      inputs.map(({ name }) => found.inputs[name]),
      registers.map(({ name, initial }) => found.registers?.[name] ?? initial ?? X),
    );
  const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  const specRegisters = counterexamples.map(recordingOf)[0]?.specRegisters;
  return {
    harness: () => harnessOf(netlist),
    signals: { outputs: namesOf(outputs), registers: namesOf(registers), specRegisters },
    scenes(found): Scene[] {
      const values = netsAt(found);
      const read = (nets: readonly number[]): string => nets.map((net) => "01x"[values[net]]).join("");
      return (
        recordingOf(found)?.scenes ?? [
          {
            inputs: read(inputs.map(({ net }) => net)),
            outputs: read(outputs.map(({ net }) => net)),
            registers: read(registers.map(({ state, load }) => load?.output ?? state)),
          },
        ]
      );
    },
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
        : drawCone(netlist, root, netsAt(found), suspects?.gates.map((gate) => netsOfSuspects.get(gate) ?? []) ?? []);
    },
  };
}
