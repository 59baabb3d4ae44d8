import { InputError, range, unknownName } from "@careset/core";
import { Gate, type Netlist } from "@careset/netlist";
import { findClock } from "./clock.ts";

export type Semantics = "exact" | "ternary";
export type Bit = 0 | 1;

/** Names are those of the file. The stem of a bus, `count` for `count[3]` to `count[0]`, names all its bits. */
export interface QuestionOptions {
  readonly semantics?: Semantics;
  /** The flip-flops to bring to a known value. Without this and `state`, all of them. */
  readonly only?: readonly string[];
  /** Values that flip-flops must end with. */
  readonly state?: Readonly<Record<string, number | string>>;
  /** Inputs that keep one value in every cycle. */
  readonly hold?: Readonly<Record<string, number | string>>;
}

/** What is asked, with names resolved to indices into the netlist's inputs and registers. */
export interface Question {
  readonly netlist: Netlist;
  readonly semantics: Semantics;
  /** Whether the outputs seen may tell the final state, so that it need not be the same from every start. */
  readonly homing: boolean;
  /** The columns of a sequence: every input but the clock. */
  readonly inputs: readonly number[];
  readonly clock?: number;
  readonly held: ReadonlyMap<number, Bit>;
  readonly targets: readonly number[];
  readonly wanted: ReadonlyMap<number, Bit>;
}

/** No sequence controls what a black box gives, or sees what it takes. */
function withUnknownBoxes(netlist: Netlist): Netlist {
  if (!netlist.boxes) return netlist;
  const gates = netlist.gates.slice();
  for (const { net, box } of netlist.inputs) if (box) gates[net] = Gate.Unknown;
  const [inputs, outputs] = [netlist.inputs, netlist.outputs].map((ports) => ports.filter(({ box }) => !box));
  return { ...netlist, gates, inputs, outputs };
}

export function poseQuestion(circuit: Netlist, options: QuestionOptions, homing = false): Question {
  if (circuit.stateTable)
    throw new InputError("for a state table, only a synchronizing sequence can be sought", { file: circuit.file });
  const netlist = withUnknownBoxes(circuit);
  const { file, registers } = netlist;
  if (registers.length === 0)
    throw new InputError("the circuit has no flip-flops, so it has no state to bring anywhere", { file });
  const clock = findClock(netlist, homing ? netlist.outputs.map(({ net }) => net) : []);
  const registerNames = new Names(
    "flip-flop",
    file,
    registers.map(({ name, aliases }) => [name, ...aliases]),
  );
  const held = new Names(
    "input",
    file,
    netlist.inputs.map(({ name }) => [name]),
  ).assign(options.hold);
  for (const [input, { name, net, held: tied, supply }] of netlist.inputs.entries()) {
    if (tied !== undefined && held.get(input) === 1 - tied)
      throw new InputError(`'${name}' is tied to ${tied}`, { file });
    const level = tied ?? (held.has(input) || netlist.fanins.includes(net) || input === clock ? undefined : supply);
    if (level !== undefined) held.set(input, level);
  }
  if (clock !== undefined && held.has(clock))
    throw new InputError(`'${netlist.inputs[clock].name}' is the clock, and cannot be held`, { file });
  if (options.only?.length === 0) throw new InputError("the list of flip-flops is empty", { file });
  const wanted = registerNames.assign(options.state);
  const named = new Set([...(options.only ?? []).flatMap((name) => registerNames.find(name)), ...wanted.keys()]);
  return {
    netlist,
    semantics: options.semantics ?? "exact",
    homing,
    inputs: range(netlist.inputs.length).filter((input) => input !== clock),
    clock,
    held,
    targets: range(registers.length).filter((register) => named.size === 0 || named.has(register)),
    wanted,
  };
}

class Names {
  private readonly singles = new Map<string, number>();
  private readonly buses = new Map<string, [bit: number, index: number][]>();

  constructor(
    private readonly noun: string,
    private readonly file: string,
    names: readonly (readonly string[])[],
  ) {
    for (const [index, spellings] of names.entries()) {
      for (const name of spellings) {
        if (!this.singles.has(name) || name === spellings[0]) this.singles.set(name, index);
        const [, stem, bit] = /^(.+)\[(-?\d+)\]$/s.exec(name) ?? [];
        if (stem && !this.buses.get(stem)?.push([Number(bit), index])) this.buses.set(stem, [[Number(bit), index]]);
      }
    }
  }

  /** The lowest bit first. */
  find(name: string): number[] {
    const single = this.singles.get(name);
    const found =
      single === undefined
        ? this.buses
            .get(name)
            ?.toSorted(([a], [b]) => a - b)
            .map(([, index]) => index)
        : [single];
    if (!found)
      throw new InputError(unknownName(this.noun, name, [...this.buses.keys(), ...this.singles.keys()]), {
        file: this.file,
      });
    return found;
  }

  assign(values: Readonly<Record<string, number | string>> = {}): Map<number, Bit> {
    const bits = new Map<number, Bit>();
    for (const [name, value] of Object.entries(values)) {
      const indices = this.find(name);
      const number = /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(String(value)) ? BigInt(value) : -1n;
      if (number >> BigInt(indices.length) !== 0n) {
        const fits = indices.length === 1 ? "0 or 1" : `a number of ${indices.length} bits`;
        throw new InputError(`the value of '${name}' must be ${fits}, not '${value}'`, { file: this.file });
      }
      for (const [position, index] of indices.entries()) {
        const bit = Number((number >> BigInt(position)) & 1n) as Bit;
        if (bits.get(index) === 1 - bit)
          throw new InputError(`'${name}' is given two different values`, { file: this.file });
        bits.set(index, bit);
      }
    }
    return bits;
  }
}
