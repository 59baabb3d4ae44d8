import { InputError, type Place } from "@careset/core";
import type { NameTable } from "./names.ts";

/** A net's number. The gate that drives a net has the same number. */
export type Net = number & { readonly brand?: "net" };

/** What drives a net. An `And` of nothing is 1, and an `Or` of nothing is 0. */
export const Gate = {
  Undriven: 0,
  Input: 1,
  Register: 2,
  /** An output of something whose function is not known, such as a black box. */
  Opaque: 3,
  /** A constant x. */
  Unknown: 4,
  And: 5,
  Nand: 6,
  Or: 7,
  Nor: 8,
  Xor: 9,
  Xnor: 10,
  /** Fanins: the select, the value at 0, the value at 1. */
  Mux: 11,
  /** An OR of ANDs. */
  OnCover: 12,
  /** The complement of an OR of ANDs. */
  OffCover: 13,
} as const;
export type Gate = (typeof Gate)[keyof typeof Gate];

/** In a cover, a fanin that a row does not depend on. */
export const DASH = 2;

export interface Port {
  readonly name: string;
  readonly net: Net;
  /** Of an output that can float: 1 while it is driven. `net` is x otherwise. */
  readonly enable?: Net;
  /** An earlier output is the same net under the same name. It counts only where ports pair by position. */
  readonly repeats?: true;
  /** The port is both an input and an output of this name. */
  readonly inout?: true;
  /** Of a power or ground input: its level. */
  readonly supply?: 0 | 1;
  /** Of an input that is tied: its value. No gate reads it any more. */
  readonly held?: 0 | 1;
  /** The port stands for a pin of this black box: an input for each of the box's outputs, and the other way round. */
  readonly box?: string;
}

/** An instance that is cut out of the circuit. */
export interface BlackBox {
  readonly module: string;
  readonly instance: string;
  readonly parameters: Readonly<Record<string, string>>;
}

/** A place at which RTL may mean one thing to a simulator and another to synthesis. */
export interface Caveat extends Place {
  readonly message: string;
}

/** What was left out as having no part in the logic. */
export interface Dropped {
  readonly cells: number;
  readonly powerPins: number;
}

/** `cycle` is the one implicit clock of BENCH, AIGER and plain BLIF; `high` and `low` are level-sensitive. */
export type Trigger = "cycle" | "rise" | "fall" | "high" | "low" | "async";

export interface Register {
  readonly name: string;
  /** Other names of the net that it drives. */
  readonly aliases: readonly string[];
  /** The stored value. */
  readonly state: Net;
  /** The value stored at the next trigger, with enables and resets folded in. */
  readonly next: Net;
  readonly trigger: Trigger;
  readonly clock?: Net;
  readonly initial?: 0 | 1;
  /** While `active` is 1 the register shows and keeps `value`: `output` and `next` are multiplexers that say so. */
  readonly load?: { readonly active: Net; readonly value: Net; readonly data: Net; readonly output: Net };
}

/** A row of a state table. Its inputs and outputs are 0, 1 and -. Without `from` it is for every state. */
export interface Transition {
  readonly inputs: string;
  readonly from?: number;
  readonly to?: number;
  readonly outputs: string;
  readonly line: number;
}

export interface StateTable {
  readonly states: readonly string[];
  readonly rows: readonly Transition[];
}

/** An instance of a model or module. Block 0 is the top. */
export interface Block {
  /** The instances that lead to it from the top; empty for the top itself. */
  readonly path: string;
  readonly model: string;
  readonly file: string;
}

/** A port of the module; or, where `port` is empty, the path of a black box's pin. */
export interface PortView {
  readonly port: string;
  readonly path?: string;
}

/** An output pin of the cell that holds a register. */
export interface PinView {
  readonly path: string;
  readonly inverted: boolean;
}

/** How a testbench reaches a module. All names are Verilog text. */
export interface VerilogView {
  readonly module: string;
  /** For each input and output of the netlist, its port. The bits of one port follow each other, the lowest first. */
  readonly inputs: readonly PortView[];
  readonly outputs: readonly PortView[];
  /** The path of each register within the module, where it has one. */
  readonly registers: readonly (string | undefined)[];
  /** For a register inside a library cell, whose models differ within: the pins that show it. */
  readonly pins?: readonly (readonly PinView[] | undefined)[];
  /** A port that the writer added, for registers on the implicit clock. */
  readonly addedClock?: string;
  /** `#(...)`, for a module that was read with other parameters. */
  readonly parameters?: string;
  /** The macros that it was read with. */
  readonly macros?: Readonly<Record<string, string | number>>;
}

/** A flat circuit as it was written, in arrays indexed by net. Make one with `NetlistBuilder` or a reader. */
export interface Netlist {
  readonly form: "netlist";
  readonly name: string;
  readonly file: string;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** False where the file gives no names, so that ours are made up. */
  readonly namedInputs: boolean;
  readonly namedOutputs: boolean;
  readonly namedRegisters?: boolean;
  readonly registers: readonly Register[];
  /** Present where the circuit was read from Verilog. */
  readonly verilog?: VerilogView;
  /** Of Verilog: `gate-level` or `yosys`. */
  readonly reader?: string;
  /** Of RTL: the build of Yosys, and its command that read the text. */
  readonly readBy?: { readonly backEnd: string; readonly version: string; readonly frontEnd: string };
  readonly caveats?: readonly Caveat[];
  /** What synthesis may make of the text, where that differs. If it `isLooser`, it only has x in more places. */
  readonly synthesisView?: {
    readonly netlist: Netlist;
    readonly reasons: readonly Caveat[];
    readonly isLooser: boolean;
  };
  /** Of parameters that were given for two designs: those that this one has, and the others. */
  readonly parameters?: readonly string[];
  readonly unusedParameters?: readonly string[];
  /** It was made of a PLA whose don't-cares it has lost. */
  readonly wasLoose?: true;
  /** The table that it was made of. */
  readonly stateTable?: StateTable;
  readonly dropped?: Dropped;
  readonly boxes?: readonly BlackBox[];
  readonly blocks: readonly Block[];
  /** A second circuit over the same input names: where one of its outputs is 1, the output of that name is free. */
  readonly dontCare?: Netlist;
  readonly names: NameTable;
  readonly gates: Uint8Array;
  readonly faninStart: Int32Array;
  readonly faninCount: Int32Array;
  readonly fanins: Int32Array;
  /** A cover is `coverRows` rows from `coverStart`, each of one byte a fanin: 0, 1 or `DASH`. */
  readonly coverStart: Int32Array;
  readonly coverRows: Int32Array;
  readonly covers: Uint8Array;
  /** The line of the gate, or for an undriven net the line of its first use; 0 where there is none. */
  readonly lines: Int32Array;
  readonly blockOf: Int32Array;
  /** Why each `Opaque` net cannot be used. */
  readonly refusals: ReadonlyMap<Net, string>;
  /** All nets, each after its fanins. */
  readonly order: Int32Array;
}

export function netName(netlist: Pick<Netlist, "names">, net: Net): string {
  return netlist.names.text(net) || `$${net}`;
}

export function placeOfNet(netlist: Pick<Netlist, "blocks" | "blockOf" | "lines">, net: Net): Place {
  return { file: netlist.blocks[netlist.blockOf[net]].file, line: netlist.lines[net] || undefined };
}

export function faninsOf(netlist: Netlist, net: Net): Int32Array {
  return netlist.fanins.subarray(netlist.faninStart[net], netlist.faninStart[net] + netlist.faninCount[net]);
}

/** Marks with 1 the nets that the roots depend on within one clock cycle. */
export function markCone(netlist: Netlist, roots: Iterable<Net>): Uint8Array {
  const { order, fanins, faninStart, faninCount } = netlist;
  const marks = new Uint8Array(order.length);
  for (const root of roots) marks[root] = 1;
  for (let position = order.length - 1; position >= 0; position--) {
    const net = order[position];
    if (marks[net] === 0) continue;
    for (let at = faninStart[net], end = at + faninCount[net]; at < end; at++) marks[fanins[at]] = 1;
  }
  return marks;
}

/** Refuses a cone with a net whose value the file does not define. */
export function checkDriven(netlist: Netlist, cone: Uint8Array): void {
  const { gates } = netlist;
  for (let net = 0; net < cone.length; net++) {
    if (cone[net] === 0 || (gates[net] !== Gate.Undriven && gates[net] !== Gate.Opaque)) continue;
    const subject = netlist.names.isEmpty(net)
      ? "a net within the cell on this line"
      : `net '${netName(netlist, net)}'`;
    const cause = netlist.refusals.get(net) ?? `${subject} has no driver`;
    throw new InputError(cause, placeOfNet(netlist, net));
  }
}

export function gateCount(netlist: Netlist): number {
  let count = 0;
  for (let net = 0; net < netlist.gates.length; net++) if (netlist.gates[net] > Gate.Unknown) count++;
  return count;
}

/** Whether a net is named only in tables, and there only in columns of dashes. */
export function isIgnored(netlist: Netlist, net: Net): boolean {
  const { gates, fanins, faninStart, faninCount, covers, coverStart, coverRows } = netlist;
  if (
    netlist.outputs.some((port) => port.net === net) ||
    netlist.registers.some(({ next, clock }) => next === net || clock === net)
  )
    return false;
  for (let reader = 0; reader < gates.length; reader++) {
    for (let column = 0; column < faninCount[reader]; column++) {
      if (fanins[faninStart[reader] + column] !== net) continue;
      if (gates[reader] < Gate.OnCover) return false;
      for (let row = 0; row < coverRows[reader]; row++)
        if (covers[coverStart[reader] + row * faninCount[reader] + column] !== DASH) return false;
    }
  }
  return true;
}
