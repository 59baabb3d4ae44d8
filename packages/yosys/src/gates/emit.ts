import { Gate, type Net, type NetlistBuilder, verilogIdentifier } from "@careset/netlist";
import { type Model, Passing } from "@careset/netlist/hierarchy";
import { type Bit, FLOAT, ONE, stringOf, type Values, ZERO } from "../rtlil/model.ts";
import type { Circuit, Storage } from "./circuit.ts";
import { folder, isConstant, Op } from "./graph.ts";

const GATES: Record<Op, Gate> = {
  [Op.Leaf]: Passing.Wire,
  [Op.Not]: Gate.Nand,
  [Op.And]: Gate.And,
  [Op.Or]: Gate.Or,
  [Op.Xor]: Gate.Xor,
  [Op.Mux]: Gate.Mux,
  [Op.Choice]: Passing.Choice,
  [Op.Parity]: Gate.Xor,
  [Op.Majority]: Gate.OnCover,
};
const MAJORITY_ROWS = [1, 1, 2, 1, 2, 1, 2, 1, 1];

/** A hierarchical reference, from within its module, to something that may lie in generate blocks. */
export function verilogPath({ options }: Circuit, name: string, attributes: Values): string {
  const steps = attributes.hdlname ? stringOf(attributes.hdlname).split(" ") : [name];
  return steps
    .flatMap((step) => {
      if (options.isEscaped?.(step)) return verilogIdentifier(step);
      return step.split(".").map((part) => part.replace(/^[^[]+/, verilogIdentifier));
    })
    .join(".");
}

/** Writes the logic that names, ports and instances need into a model. */
export class Emitter {
  private readonly builder: NetlistBuilder;
  private readonly nets = new Map<Bit, Net>();
  /** The bit whose net a node's gate drives, which saves a buffer and keeps the name. */
  private readonly owners = new Map<Bit, Bit>();
  private readonly blocks = new Map<string | undefined, number>();
  private readonly pending: (() => void)[] = [];
  private readonly netOfResolved: (node: Bit) => Net;

  constructor(
    private readonly circuit: Circuit,
    private readonly model: Model,
  ) {
    this.builder = model.builder;
    this.blocks.set(model.place.file, 0);
    for (const bit of circuit.labels.keys()) {
      const driver = circuit.exposed.has(bit) ? undefined : circuit.driverOf(bit);
      const node = driver === undefined ? ZERO : circuit.resolved(driver);
      const isOwn = circuit.graph.opOf(node) !== Op.Leaf || circuit.storages.has(node) || circuit.refusals.has(node);
      if (isOwn && !this.owners.has(node)) this.owners.set(node, bit);
    }
    for (const bit of circuit.exposed) {
      const driver = circuit.driverOf(bit);
      if (driver !== undefined && circuit.storages.has(driver)) this.owners.set(driver, bit);
    }
    this.netOfResolved = folder(
      (node) => circuit.graph.operandsOf(node),
      (node, fanins) => this.write(node, fanins),
    );
  }

  netOf(node: Bit): Net {
    const { line, block } = this.builder;
    const net = this.netOfResolved(this.circuit.resolved(node));
    Object.assign(this.builder, { line, block });
    return net;
  }

  /** A wire with several drivers is left out unless it is read: many blocks may count with one `integer i`. */
  finish(): void {
    const { circuit, pending } = this;
    for (const bit of circuit.labels.keys()) if (circuit.driverOf(bit) !== undefined) this.netOf(bit);
    for (let at = 0; at < pending.length; at++) pending[at]();
  }

  locate(place: number): void {
    const { builder, blocks } = this;
    const { file, line = 0 } = this.circuit.places[place];
    if (!blocks.has(file)) blocks.set(file, builder.blocks.push({ ...builder.blocks[0], file: file as string }) - 1);
    [builder.line, builder.block] = [line, blocks.get(file) as number];
  }

  private write(node: Bit, fanins: readonly Net[]): Net {
    const { builder, circuit } = this;
    const op = circuit.graph.opOf(node);
    if (node === ZERO || node === ONE) return builder.constant(node as 0 | 1);
    if (isConstant(node)) return builder.gate(node === FLOAT ? Passing.Float : Gate.Unknown);
    const [owner, storage, refusal] = [this.owners.get(node), circuit.storages.get(node), circuit.refusals.get(node)];
    if (op === Op.Leaf && !storage && !refusal) return this.wire(node);
    const net = owner === undefined ? builder.freshNet() : this.wire(owner);
    this.locate(circuit.graph.placeOf(node));
    if (storage) this.pending.push(() => this.addRegister(node, net, storage));
    else if (refusal) builder.refuse(net, refusal);
    else builder.drive(net, GATES[op], fanins);
    if (op === Op.Majority) for (const start of [0, 3, 6]) builder.addCoverRow(net, MAJORITY_ROWS, start);
    return net;
  }

  private wire(bit: Bit): Net {
    const { builder, circuit, nets } = this;
    if (nets.has(bit)) return nets.get(bit) as Net;
    const [label, drivers = []] = [circuit.labels.get(bit), circuit.drivers.get(bit)];
    const place = circuit.placeOfWire(bit);
    this.locate(place);
    const net = builder.freshNet(label && label.stem + label.index);
    nets.set(bit, net);
    const initial = circuit.initials.get(bit);
    if (initial !== undefined && circuit.exposed.has(bit)) this.model.initials.set(net, initial);
    else if (drivers.length === 0 && (initial !== undefined || !circuit.hasNet(bit)))
      builder.drive(net, initial === undefined ? Gate.Unknown : initial ? Gate.And : Gate.Or, []);
    for (const driver of drivers)
      this.pending.push(() => {
        const source = this.netOf(driver);
        this.locate(circuit.graph.placeOf(circuit.resolved(driver)) || place);
        if (source !== net) builder.drive(net, Passing.Wire, [source]);
      });
    return net;
  }

  private addRegister(node: Bit, output: Net, { data, trigger, clock, load }: Storage): void {
    const { circuit } = this;
    const owner = this.owners.get(node) ?? node;
    const label = circuit.labels.get(owner);
    const name = label && label.stem + label.index;
    if (name) this.model.paths.set(name, verilogPath(circuit, label.stem, label.attributes) + label.index);
    this.locate(circuit.graph.placeOf(node));
    this.builder.addRegister({
      output,
      name,
      trigger,
      data: this.netOf(data),
      clock: clock === undefined ? undefined : this.netOf(clock),
      load: load && { active: this.netOf(load.active), value: this.netOf(load.value) },
      initial: circuit.initials.get(owner) ?? circuit.initials.get(node),
    });
  }
}
