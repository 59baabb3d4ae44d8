import { clockEdgeOf } from "./clocking.ts";
import type { Netlist, VerilogView } from "./netlist.ts";
import { writeVerilog } from "./write/verilog.ts";

/** What a testbench must know to drive a circuit. */
export interface Harness {
  readonly view: VerilogView;
  /** The circuit's Verilog, where it was not read from any. */
  readonly design?: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly registers: readonly {
    readonly name: string;
    /** It has an asynchronous set, reset or load. */
    readonly hasLoad?: boolean;
    /** For a flip-flop that an input clocks: that input, and its level after the edge. */
    readonly clock?: { readonly input: number; readonly active: 0 | 1 };
  }[];
}

export function harnessOf(netlist: Netlist): Harness {
  const written = netlist.verilog ? { view: netlist.verilog, text: undefined } : writeVerilog(netlist, false);
  const inputOf = new Map(netlist.inputs.map(({ net }, index) => [net, index]));
  const registers = netlist.registers.map((register) => {
    const edge = clockEdgeOf(netlist, register);
    const input = edge && inputOf.get(edge.net);
    const clock = edge && input !== undefined ? { input, active: edge.active } : undefined;
    return { name: register.name, hasLoad: register.load && true, clock };
  });
  const namesOf = (ports: Netlist["inputs"]): string[] => ports.map(({ name }) => name);
  return {
    view: written.view,
    design: written.text,
    inputs: namesOf(netlist.inputs),
    outputs: namesOf(netlist.outputs),
    registers,
  };
}
