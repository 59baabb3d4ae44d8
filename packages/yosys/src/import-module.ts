import { InputError, IntList, limitsOf, type Place, type ReadOptions, range } from "@careset/core";
import { Gate, type Net, NetlistBuilder, verilogIdentifier } from "@careset/netlist";
import { type Direction, linkedCell, Model, opaqueReason, Passing, POSITIONAL } from "@careset/netlist/hierarchy";
import { type Bit, bitName, type Cell, isSet, type Module, parametersOf, type Wire } from "./json-model.ts";
import { OWN_NAME } from "./script.ts";

export interface ImportOptions extends ReadOptions {
  /** Turns one of Yosys's source references into a place in the user's files. */
  readonly placeOf: (reference: string) => Place | undefined;
  /** Whether Yosys has just made the module from Verilog. */
  readonly isElaborated?: boolean;
}

const WITHOUT_LOGIC = /^\$(scopeinfo|print|check|assert|assume|cover|live|fair|specify[23]|specrule)$/;
const COMPARISON = /^(careset)?\$(eq|ne)x?$/;

/** Whether a cell needs no further work by Yosys. */
export function isImportable({ type }: Cell): boolean {
  return linkedCell(type) !== undefined || WITHOUT_LOGIC.test(type) || COMPARISON.test(type);
}

interface Label {
  readonly name: string;
  readonly wire: Wire;
  readonly wireName: string;
  readonly bit: number;
}

/** A module of one-bit cells, and of instances that are left for `link`. */
export function importModule(name: string, module: Module, file: string, options: ImportOptions): Model {
  return new Importer(name, module, file, options).run();
}

class Importer {
  private readonly builder: NetlistBuilder;
  private readonly model: Model;
  /** The user's names for each net, ports and shallow names first. */
  private readonly labels = new Map<Bit, Label[]>();
  private readonly initials = new Map<Bit, 0 | 1>();
  private readonly nets = new Map<Bit, Net>();
  private readonly blocks = new Map<string, number>();
  private readonly scopes: { path: string; model: string; file?: string; first: number; last: number }[] = [];
  /** The nets on instances, which may drive them. */
  private readonly connected = new Set<Net>();

  constructor(
    name: string,
    private readonly module: Module,
    file: string,
    private readonly options: ImportOptions,
  ) {
    this.builder = new NetlistBuilder(name, file, limitsOf(options));
    this.builder.shared = new IntList();
    this.model = new Model(this.builder);
    const wires = Object.entries({ ...module.ports, ...module.netnames });
    const rank = (wireName: string): number =>
      module.ports?.[wireName] ? 0 : wireName.split(".").length + (/^_\d+_(\.|$)/.test(wireName) ? 100 : 0);
    for (const [wireName, wire] of wires.sort(([a], [b]) => rank(a) - rank(b))) {
      const initial = wire.attributes?.init ?? "";
      const digits =
        typeof initial === "number" ? (initial >>> 0).toString(2).padStart(wire.bits.length, "0") : initial;
      for (const [bit, net] of wire.bits.entries()) {
        if (/^[01]$/.test(digits.at(-1 - bit) ?? "")) this.initials.set(net, Number(digits.at(-1 - bit)) as 0 | 1);
        const label = { name: bitName(wireName, wire, bit), wire, wireName, bit };
        if (
          typeof net === "number" &&
          !wire.hide_name &&
          !wireName.includes("$func$") &&
          !this.labels.get(net)?.push(label)
        )
          this.labels.set(net, [label]);
      }
    }
    for (const [path, { type, attributes = {} }] of Object.entries(module.cells ?? {})) {
      const [, first, last] = /:(\d+)\.\d+-(\d+)/.exec(String(attributes.module_src)) ?? [];
      if (type !== "$scopeinfo" || !first) continue;
      const model = String(attributes.module_hdlname ?? attributes.module);
      const twin = this.scopes.find((scope) => scope.model === model);
      // Yosys keeps a gate's source line but not its instance, so instances of one module share a block.
      if (twin) twin.path = model;
      else
        this.scopes.push({
          path,
          model,
          file: options.placeOf(String(attributes.module_src))?.file,
          first: Number(first),
          last: Number(last),
        });
    }
  }

  run(): Model {
    const { builder, module, model } = this;
    const entering = new Set<Bit>(
      Object.values(module.ports ?? {}).flatMap((port) => (port.direction === "input" ? port.bits : [])),
    );
    for (const [name, wire] of Object.entries(module.ports ?? {})) {
      const { src, defaultvalue } = module.netnames?.[name]?.attributes ?? {};
      this.locate(src);
      if (!/^(input|output|inout)$/.test(wire.direction ?? ""))
        throw new InputError(`the port '${name}' has no direction`, builder.place);
      const nets = wire.bits.map((bit) => {
        if (wire.direction !== "inout") return wire.direction === "input" ? this.driven(bit) : this.netOf(bit);
        const isOwn = typeof bit === "number" && !entering.has(bit);
        entering.add(bit);
        return isOwn ? this.netOf(bit) : builder.gate(Passing.Wire, this.netOf(bit));
      });
      const digits = /^[01]+$/.test(`${defaultvalue}`) ? [...`${defaultvalue}`] : undefined;
      model.pins.push({
        name,
        direction: wire.direction as Direction,
        nets,
        bitNames: nets.map((_, bit) => bitName(name, wire, bit)),
        fallback: digits && nets.map((_, bit) => Number(digits.at(-1 - bit) ?? 0) as 0 | 1),
      });
    }
    for (const [name, cell] of Object.entries(module.cells ?? {}))
      if (!WITHOUT_LOGIC.test(cell.type)) this.place(name, cell);
    const bits = new Map<Net, Bit>();
    for (const [bit, net] of this.nets) {
      if (this.labels.has(bit)) bits.set(net, bit);
      // What Yosys itself leaves undriven, such as a word beyond the end of a memory, reads as x.
      else if (builder.gates[net] === Gate.Undriven && !this.connected.has(net) && this.options.isElaborated)
        builder.gates[net] = Gate.Unknown;
      if (this.connected.has(net) && this.initials.has(bit)) model.initials.set(net, this.initials.get(bit) as 0 | 1);
    }
    const { labels } = this;
    model.otherNames = (net) => labels.get(bits.get(net) ?? "")?.map(({ name }) => name) ?? [];
    if (isSet(module.attributes?.blackbox)) model.opaque = opaqueReason(model.name);
    return model;
  }

  private locate(references: string | number | undefined): void {
    const { builder } = this;
    const places = String(references ?? "")
      .split("|")
      .flatMap((reference) => this.options.placeOf(reference) ?? []);
    const { file = builder.blocks[0].file, line = 0 } = places.findLast((place) => place.line) ?? {};
    const scope = this.scopes.find(
      (candidate) => candidate.file === file && candidate.first <= line && line <= candidate.last,
    );
    const { path = "", model = builder.blocks[0].model } = scope ?? {};
    const key = `${file}\n${path}`;
    if (!this.blocks.has(key))
      this.blocks.set(
        key,
        path === "" && file === builder.blocks[0].file ? 0 : builder.blocks.push({ path, model, file }) - 1,
      );
    builder.block = this.blocks.get(key) as number;
    builder.line = line;
  }

  private netOf(bit: Bit): Net {
    const { builder } = this;
    if (bit === "x" || bit === "z") return builder.gate(bit === "x" ? Gate.Unknown : Passing.Float);
    let net = this.nets.get(bit);
    if (net !== undefined) return net;
    net =
      typeof bit === "number"
        ? builder.freshNet(this.labels.get(bit)?.[0].name)
        : builder.constant(bit === "1" ? 1 : 0);
    this.nets.set(bit, net);
    return net;
  }

  private driven(bit: Bit): Net {
    if (typeof bit === "string")
      throw new InputError("a net has two drivers, of which one is a constant", this.builder.place);
    return this.netOf(bit);
  }

  private place(name: string, cell: Cell): void {
    const { builder } = this;
    const { type, connections } = cell;
    this.locate(
      cell.attributes?.src ?? this.labels.get(connections.Q?.[0] ?? connections.Y?.[0])?.[0].wire.attributes?.src,
    );
    const builtIn = linkedCell(type);
    const pin = (port: string): Net => {
      if (connections[port]?.length !== 1)
        throw new InputError(`pin '${port}' of the cell '${name}' needs one bit`, builder.place);
      return port === "Y" || port === "Q" ? this.driven(connections[port][0]) : this.netOf(connections[port][0]);
    };
    if (builtIn) builtIn(builder, pin, connections.Q && this.naming(connections.Q[0]));
    else if (COMPARISON.test(type)) this.compare(cell);
    else if (type.startsWith("$") && !type.startsWith("$paramod")) {
      for (const [port, bits] of Object.entries(connections)) {
        for (const bit of cell.port_directions?.[port] === "input" ? [] : bits)
          builder.refuse(this.driven(bit), `Yosys's cell '${type}' is not supported`);
      }
    } else this.addInstance(name, cell);
  }

  private addInstance(name: string, cell: Cell): void {
    const { model } = this;
    const steps = String(cell.attributes?.hdlname ?? name).split(" ");
    const parts = steps.flatMap((step) => (/^\w+(\[\d+\])?(\.\w+(\[\d+\])?)+$/.test(step) ? step.split(".") : step));
    model.paths.set(name, pathOf(parts, parts.length));
    model.addInstance(model.kindOf(cell.type, parametersOf(cell)), model.labels.appendText(name));
    const pins = Object.entries(cell.connections);
    // Yosys numbers the connections that are by position, and leaves out those that are open.
    const last = Math.max(0, ...pins.map(([pin]) => Number(/^\$(\d{1,4})$/.exec(pin)?.[1] ?? 0)));
    const ordered = range(last).map((at) => [undefined, cell.connections[`$${at + 1}`] ?? []] as const);
    for (const [pin, bits] of last > 0 ? ordered : pins) {
      const nets = bits.map((bit) => this.netOf(bit));
      for (const net of nets) this.connected.add(net);
      model.connect(pin === undefined ? POSITIONAL : model.words.internText(pin), nets);
    }
  }

  private naming(bit: Bit): { name?: string; aliases: string[]; initial?: 0 | 1 } {
    const labels = this.labels.get(bit) ?? [];
    // A register inside a library cell, or in a module made only to hold it, is better known by the net that it drives.
    const own = labels.find(({ wire }) => isSet(wire.attributes?.[OWN_NAME]));
    const isCellPin = own !== undefined && own.wire.bits.length === 1 && /\.(I?Q[N_]?|q)$/.test(own.wireName);
    const name = (own && !isCellPin ? own : labels[0])?.name;
    if (name !== undefined) this.model.paths.set(name, verilogPath(own ?? labels[0]));
    return {
      name,
      aliases: labels.map((label) => label.name).filter((alias) => alias !== name),
      initial: this.initials.get(bit),
    };
  }

  private compare({ type, connections: { A = [], B = [], Y = [] }, parameters = {} }: Cell): void {
    const { builder } = this;
    const [result, ...zeros] = Y.map((bit) => this.driven(bit));
    for (const net of zeros) builder.drive(net, Gate.Or, []);
    if (result === undefined) return;
    if ([...A, ...B].some((bit) => bit === "x" || bit === "z")) {
      builder.refuse(result, "a comparison with a constant x or z has no meaning in hardware");
      return;
    }
    const signed = isSet(parameters.A_SIGNED) && isSet(parameters.B_SIGNED);
    const extended = (bits: readonly Bit[], at: number): Net =>
      this.netOf(bits[at] ?? (signed ? bits.at(-1) : undefined) ?? "0");
    const differences = range(Math.max(A.length, B.length)).map((at) =>
      builder.gate(Gate.Xor, extended(A, at), extended(B, at)),
    );
    builder.drive(result, type.includes("$eq") ? Gate.Nor : Gate.Or, differences);
  }
}

/** A hierarchical reference to one bit. Only a register from a process has a source line; a word of a memory has none. */
function verilogPath({ name, wire, wireName }: Label): string {
  const steps = String(wire.attributes?.hdlname ?? wireName).split(" ");
  const isWord = wire.attributes?.src === undefined;
  const parts = steps.flatMap((step) =>
    isWord || wire.attributes?.hdlname !== undefined || /^gen|^[a-z]\w*\[\d+\]\./.test(step) ? step.split(".") : step,
  );
  return pathOf(parts, isWord ? parts.length : parts.length - 1) + name.slice(wireName.length);
}

/** The first `indexed` parts may end in the index of a generate block, an array or a word. */
function pathOf(parts: readonly string[], indexed: number): string {
  const written = parts.map((part, at) => {
    const [, stem, index] = /^([A-Za-z_]\w*)(\[\d+\])$/.exec(part) ?? [];
    return stem && at < indexed ? verilogIdentifier(stem) + index : verilogIdentifier(part);
  });
  return written.join(".");
}
