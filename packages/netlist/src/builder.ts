import { checkLimit, DEFAULT_LIMITS, grown, InputError, IntList, type Limits, type Place } from "@careset/core";
import { NameTable } from "./names.ts";
import {
  type Block,
  Gate,
  type Net,
  type Netlist,
  netName,
  type Port,
  placeOfNet,
  type Register,
  type Trigger,
} from "./netlist.ts";
import { sortNets } from "./sort-nets.ts";

export interface RegisterParts {
  readonly output: Net;
  readonly data: Net;
  readonly trigger?: Trigger;
  readonly clock?: Net;
  readonly initial?: 0 | 1;
  /** An asynchronous set, reset or load. */
  readonly load?: { readonly active: Net; readonly value: Net };
  readonly name?: string;
  readonly aliases?: readonly string[];
}

/** Collects a netlist gate by gate, in any order. Set `line` and `block` before each, for messages and reports. */
export class NetlistBuilder {
  line = 0;
  block = 0;
  readonly names = new NameTable();
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly registers: Register[] = [];
  readonly blocks: Block[];
  readonly refusals = new Map<Net, string>();
  readonly fanins = new IntList(256);
  /** Where this is set, a second driver of a net is no error: it gets a net of its own, and the two are listed here. */
  shared: IntList | undefined;
  gates = new Uint8Array(64);
  faninStart = new Int32Array(64);
  faninCount = new Int32Array(64);
  coverStart = new Int32Array(64);
  coverRows = new Int32Array(64);
  lines = new Int32Array(64);
  blockOf = new Int32Array(64);
  covers = new Uint8Array(256);
  private coverLength = 0;
  private readonly limits: Limits;
  private readonly outputNames = new Set<string>();

  constructor(name: string, file: string, limits: Limits = DEFAULT_LIMITS) {
    this.blocks = [{ path: "", model: name, file }];
    this.limits = limits;
  }

  get place(): Place {
    return { file: this.blocks[this.block].file, line: this.line || undefined };
  }

  /** The net of this name, which is made if it is new. */
  net(name: string): Net {
    const known = this.names.count;
    return this.admit(this.names.internText(name), known);
  }

  netAt(text: Uint8Array, start: number, end: number): Net {
    const known = this.names.count;
    return this.admit(this.names.intern(text, start, end), known);
  }

  /** A net that no name refers to. The label is only shown. */
  freshNet(label = ""): Net {
    const known = this.names.count;
    return this.admit(this.names.appendText(label), known);
  }

  freshNetAt(text: Uint8Array, start: number, end: number): Net {
    const known = this.names.count;
    return this.admit(this.names.append(text, start, end), known);
  }

  addInput(net: Net, name = netName(this, net)): void {
    if (this.gates[net] === Gate.Input) throw new InputError(`input '${name}' is declared twice`, this.place);
    if (this.gates[net] !== Gate.Undriven) throw this.twoDrivers(net);
    this.drive(net, Gate.Input, []);
    checkLimit(this.limits, "ports", this.inputs.push({ name, net }), this.place);
  }

  /** Naming one net twice under one name adds nothing. */
  addOutput(net: Net, name = netName(this, net)): void {
    if (this.outputNames.has(name)) {
      if (this.outputs.some((port) => port.name === name && port.net === net)) return;
      throw new InputError(`two outputs are named '${name}'`, this.place);
    }
    this.outputNames.add(name);
    checkLimit(this.limits, "ports", this.outputs.push({ name, net }), this.place);
  }

  drive(target: Net, gate: Gate, fanins: ArrayLike<Net>, count = fanins.length): Net {
    let net = target;
    if (this.gates[net] !== Gate.Undriven) {
      if (!this.shared) throw this.twoDrivers(net);
      net = this.freshNet();
      this.shared.push(target);
      this.shared.push(net);
    }
    this.gates[net] = gate;
    this.faninStart[net] = this.fanins.length;
    this.faninCount[net] = count;
    this.coverStart[net] = this.coverLength;
    this.lines[net] = this.line;
    this.blockOf[net] = this.block;
    for (let at = 0; at < count; at++) this.fanins.push(fanins[at]);
    return net;
  }

  /** A gate on a fresh net. */
  gate(gate: Gate, ...fanins: Net[]): Net {
    return this.drive(this.freshNet(), gate, fanins);
  }

  constant(value: 0 | 1): Net {
    return this.gate(value ? Gate.And : Gate.Or);
  }

  /** Adds a row to the cover of the net that was driven last. */
  addCoverRow(net: Net, row: ArrayLike<number>, start = 0): void {
    const width = this.faninCount[net];
    if (this.coverLength + width > this.covers.length) this.covers = grown(this.covers, (this.coverLength + width) * 2);
    for (let at = 0; at < width; at++) this.covers[this.coverLength++] = row[start + at];
    this.coverRows[net]++;
  }

  /** Drives a net with something that is an error only if a check depends on it. */
  refuse(net: Net, reason: string): void {
    this.refusals.set(this.drive(net, Gate.Opaque, []), reason);
  }

  addRegister({
    output,
    data,
    load,
    trigger = "cycle",
    clock,
    initial,
    aliases = [],
    name = netName(this, output),
  }: RegisterParts): void {
    const state = this.drive(load ? this.freshNet(`${name}$stored`) : output, Gate.Register, []);
    if (load) this.drive(output, Gate.Mux, [load.active, state, load.value]);
    const next = load ? this.gate(Gate.Mux, load.active, data, load.value) : data;
    this.registers.push({
      name,
      aliases,
      state,
      next,
      trigger,
      clock,
      initial,
      load: load && { ...load, data, output },
    });
  }

  /** Throws where gates form a loop. */
  finish(extras: Partial<Pick<Netlist, "dontCare" | "namedInputs" | "namedOutputs" | "namedRegisters">> = {}): Netlist {
    const count = this.names.count;
    const { inputs, outputs, registers, blocks, names, refusals } = this;
    const unsorted = {
      form: "netlist" as const,
      name: blocks[0].model,
      file: blocks[0].file,
      namedInputs: true,
      namedOutputs: true,
      ...{ inputs, outputs, registers, blocks, names, refusals },
      ...extras,
      gates: this.gates.subarray(0, count),
      faninStart: this.faninStart.subarray(0, count),
      faninCount: this.faninCount.subarray(0, count),
      fanins: this.fanins.view(),
      coverStart: this.coverStart.subarray(0, count),
      coverRows: this.coverRows.subarray(0, count),
      covers: this.covers.subarray(0, this.coverLength),
      lines: this.lines.subarray(0, count),
      blockOf: this.blockOf.subarray(0, count),
    };
    return { ...unsorted, order: sortNets(unsorted) };
  }

  private admit(net: Net, known: number): Net {
    if (net < known) return net;
    if (net >= this.limits.gates) checkLimit(this.limits, "gates", net + 1, this.place);
    if (net === this.gates.length) {
      this.gates = grown(this.gates, net * 2);
      for (const field of ["faninStart", "faninCount", "coverStart", "coverRows", "lines", "blockOf"] as const) {
        this[field] = grown(this[field], net * 2);
      }
    }
    this.lines[net] = this.line;
    this.blockOf[net] = this.block;
    return net;
  }

  /** The error for a second driver at the present place. */
  twoDrivers(net: Net): InputError {
    const first = placeOfNet(this, net);
    const where = first.line
      ? ` on line ${first.line}${first.file === this.place.file ? "" : ` of ${first.file}`}`
      : "";
    const other = this.gates[net] === Gate.Input ? `it is an input${where}` : `the first is${where || " earlier"}`;
    const second = this.line ? `, and the second is on line ${this.line}` : "";
    return new InputError(`net '${netName(this, net)}' has two drivers: ${other}${second}`, this.place);
  }
}
