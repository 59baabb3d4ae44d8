import {
  Gate,
  markCone,
  type Net,
  type Netlist,
  NetlistEditor,
  netName,
  type Placement,
  placementsOf,
  placeOfNet,
} from "@careset/netlist";
import type { Site } from "../../problem/result.ts";

/** A netlist with a buffer on each pin, so that a pin can be changed apart from the net that it is on. */
export class Sites {
  readonly netlist: Netlist;
  /** For each buffer, the net that it repeats. */
  readonly buffers = new Map<Net, Net>();
  /** Gates that are no places for a fix: the insides of cells and of registers. */
  readonly hidden = new Set<Net>();
  /** The buffers on inputs and on the outputs of registers. */
  private readonly stems: Set<Net>;
  private readonly labels = new Map<Net, string>();
  private readonly cells = new Map<Net, Placement>();
  /** For the output of a cell, its input pins. */
  private readonly pins = new Map<Net, Net[]>();
  private readonly editor: NetlistEditor;

  /** Only the inputs and instances that `roots` depend on get buffers. */
  constructor(
    private readonly original: Netlist,
    roots: readonly Net[],
  ) {
    const [cone, isRoot] = [markCone(original, roots), new Set(roots)];
    this.editor = new NetlistEditor(original);
    /** For each place among the fanins, its gate, where that may be changed. */
    const readers = new Int32Array(original.fanins.length).fill(-1);
    for (const net of original.order)
      readers.fill(net, original.faninStart[net], original.faninStart[net] + original.faninCount[net]);
    for (const { next, load } of original.registers) {
      if (!load) continue;
      this.hidden.add(next).add(load.output);
      for (const slot of [0, 2]) readers[original.faninStart[next] + slot] = -1;
      readers.fill(-1, original.faninStart[load.output], original.faninStart[load.output] + 3);
    }
    const leaves = new Map<Net, Net>();
    for (const { name, net } of [
      ...original.inputs,
      ...original.registers.map(({ name, state }) => ({ name, net: state })),
    ])
      if (cone[net]) leaves.set(net, this.buffer(net, name, original.lines[net], original.blockOf[net]));
    this.stems = new Set(leaves.values());
    const { fanins } = this.editor;
    for (const [slot, reader] of readers.entries())
      if (reader >= 0) fanins.items[slot] = leaves.get(fanins.items[slot]) ?? fanins.items[slot];
    const isRead = (first: number, end: number): boolean => readers.subarray(first, end).some((reader) => cone[reader]);
    for (const placement of placementsOf(original, isRead)) this.bufferPins(placement, readers);
    const isShared = new Uint8Array(cone.length);
    for (const fanin of original.fanins) isShared[fanin] = 1;
    const ends = [...original.outputs.map(({ net }) => net), ...original.registers.map(({ next }) => next)];
    for (const net of ends) isShared[net] = Math.min(2, isShared[net] + 1);
    const end = (net: Net, label: string, at: Net): Net =>
      isRoot.has(net) && (isShared[net] > 1 || this.hidden.has(net) || original.gates[net] < Gate.Unknown)
        ? this.buffer(leaves.get(net) ?? net, label, original.lines[at], original.blockOf[at])
        : net;
    this.netlist = this.editor.finish({
      outputs: original.outputs.map((port) =>
        port.enable === undefined ? { ...port, net: end(port.net, `output ${port.name}`, port.net) } : port,
      ),
      registers: original.registers.map((register) =>
        register.load
          ? register
          : { ...register, next: end(register.next, `the input of ${register.name}`, register.state) },
      ),
    });
  }

  /** The net of the design that a buffer repeats, or the net itself. */
  sourceOf(net: Net): Net {
    let source = net;
    while (this.buffers.has(source)) source = this.buffers.get(source) as Net;
    return source;
  }

  /** What a net is computed from, as its author sees it. */
  operandsOf(net: Net): Net[] {
    const { fanins, faninStart, faninCount } = this.netlist;
    return this.pins.get(net) ?? [...fanins.subarray(faninStart[net], faninStart[net] + faninCount[net])];
  }

  /** A constant without a name may be shared by many lines. */
  isSite(net: Net): boolean {
    const { gates, faninCount } = this.netlist;
    const isLiteral = faninCount[net] === 0 && this.netlist.names.isEmpty(net);
    return gates[net] >= Gate.Unknown && !this.hidden.has(net) && !isLiteral;
  }

  /** How much less likely a place is than a named gate, in steps of the size of a patch. */
  remotenessOf(net: Net): number {
    if (!this.buffers.has(net)) return this.nameOf(net) || this.cells.has(net) ? 0 : 0.2;
    return this.stems.has(net) ? 2.5 : 1.5;
  }

  isCellOutput(net: Net): boolean {
    return this.pins.has(net);
  }

  /** Its name, unless a program made that up. */
  nameOf(net: Net): string | undefined {
    const name = this.netlist.names.text(net);
    return name === "" || name.startsWith("$") ? undefined : name;
  }

  describe(net: Net): Site {
    const { netlist } = this;
    const [cell, place, name] = [this.cells.get(net), placeOfNet(netlist, net), this.nameOf(net)];
    const label =
      this.labels.get(net) ??
      (cell && `${cell.path} (${cell.type})`) ??
      name ??
      (place.line ? "an expression" : netName(netlist, net));
    return {
      net: name ?? label,
      label,
      ...place,
      block: netlist.blocks[netlist.blockOf[net]].path,
      instance: cell?.path,
    };
  }

  /** The same for the gates of one cell or one line. */
  groupOf(net: Net): string {
    const { lines, blockOf } = this.netlist;
    if (this.stems.has(net)) return `net ${net}`;
    return this.cells.has(net)
      ? `cell ${this.cells.get(net)?.path}`
      : lines[net]
        ? `line ${blockOf[net]} ${lines[net]}`
        : `net ${net}`;
  }

  /** The design with one net driven anew, and without the other buffers. */
  patched(net: Net, part: Netlist, operands: readonly Net[]): Netlist {
    const { netlist, buffers } = this;
    const editor = new NetlistEditor(netlist);
    const through = (given: Net): Net => {
      let source = given;
      while (source !== net && buffers.has(source)) source = buffers.get(source) as Net;
      return source;
    };
    editor.graft(net, part, operands);
    for (let at = 0; at < editor.fanins.length; at++) editor.fanins.items[at] = through(editor.fanins.items[at]);
    return editor.finish({
      outputs: netlist.outputs.map((port) => ({ ...port, net: through(port.net) })),
      registers: netlist.registers.map((register) => ({ ...register, next: through(register.next) })),
    });
  }

  private buffer(source: Net, label: string, line: number, block: number): Net {
    const net = this.editor.drive(this.editor.addNet(line, block), Gate.And, [source]);
    this.buffers.set(net, source);
    this.labels.set(net, label);
    return net;
  }

  private bufferPins(placement: Placement, readers: Int32Array): void {
    const { first, end, pins, path, line, block, isCell } = placement;
    const { fanins } = this.editor;
    const inputs = new Map(pins.flatMap(({ name, net, isInput }) => (isInput ? [[net, name] as const] : [])));
    const made = new Map<Net, Net>();
    for (let slot = first; slot < end; slot++) {
      const [present, reader] = [fanins.items[slot], readers[slot]];
      const pin = reader < 0 ? undefined : inputs.get(this.original.fanins[slot]);
      if (pin !== undefined && !made.has(present))
        made.set(present, this.buffer(present, `pin ${pin} of ${path}`, line, block));
      if (pin !== undefined) fanins.items[slot] = made.get(present) as Net;
      if (!isCell || reader < 0) continue;
      this.cells.set(reader, placement);
      if (!pins.some(({ net }) => net === reader)) this.hidden.add(reader);
    }
    if (!isCell) return;
    for (const net of made.values()) this.cells.set(net, placement);
    for (const { net, isInput } of pins)
      if (!isInput && this.cells.get(net) === placement) this.pins.set(net, [...made.values()]);
  }
}
