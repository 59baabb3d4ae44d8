import { InputError, IntList, unknownName, type Warn } from "@careset/core";
import type { NetlistBuilder } from "../builder.ts";
import { Gate, type Net } from "../netlist.ts";
import { type Connection, Instance } from "./instance.ts";
import type { Children } from "./measure.ts";
import { Field, type Model, type Pin, POSITIONAL } from "./model.ts";
import { PlacementLog } from "./placement-log.ts";
import { supplyLevelOf } from "./supplies.ts";
import { Passing } from "./tristate.ts";

/** An instance that is not expanded: a black box, or one of a model that nothing defines. */
export interface Leftover {
  readonly instance: Instance;
  readonly connections: readonly Connection[];
}

const UNBOUND = -1;

/** Copies every instance, and those within it, into the top model's builder. */
export class Expansion {
  readonly flat: NetlistBuilder;
  readonly leftovers: Leftover[] = [];
  /** For each register: the instance whose model holds it, and its name there. */
  readonly holders: { readonly instance: Instance; readonly name: string }[];
  /** The nets on power and ground pins, by their level. */
  readonly supplies = new Map<Net, 0 | 1>();
  readonly initials: Map<Net, 0 | 1>;
  /** The inputs of modules that are not connected. That of a cell is a fault of the netlist. */
  readonly openPorts = new Set<Net>();
  readonly log: PlacementLog;
  readonly dropped = { cells: 0, powerPins: 0 };
  /** For the instances on the trail, the flat net of each net of their models. */
  private readonly images = new IntList(1024);
  private readonly fanins = new IntList();
  /** For each model and each of its kinds, the pins by the words that name them. */
  private readonly pinsByWord = new Map<Model, Pin[][]>();
  private readonly warnedOfOrder = new Set<Model>();
  private readonly top: Instance;

  constructor(
    top: Model,
    private readonly children: Children,
    private readonly settings: { separator: string; isCut(type: string): boolean; warn?: Warn },
  ) {
    this.flat = top.builder;
    this.flat.shared ??= new IntList();
    this.top = new Instance(top);
    this.log = new PlacementLog(this.top, children, settings.separator);
    this.holders = this.flat.registers.map(({ name }) => ({ instance: this.top, name }));
    this.initials = new Map(top.initials);
  }

  run(): void {
    const trail = [this.top];
    for (let frame = trail.at(-1); frame; frame = trail.at(-1)) {
      const { instances } = frame.model as Model;
      if (frame.next === instances.length) {
        this.images.length = Math.max(0, frame.base);
        this.log.leave(this.flat.fanins.length);
        trail.pop();
        continue;
      }
      const record = frame.next;
      frame.next = instances.items[record + Field.End];
      const instance = this.place(frame, record);
      if (instance) trail.push(instance);
    }
  }

  private imageIn({ base }: Instance, net: Net): Net {
    return base < 0 ? net : this.images.items[base + net];
  }

  private place(parent: Instance, record: number): Instance | undefined {
    const { flat, images, settings } = this;
    const holder = parent.model as Model;
    const { items } = holder.instances;
    const model = this.children.get(holder)?.[items[record + Field.Kind]];
    const instance = new Instance(model, parent, record);
    instance.line = flat.line = parent.cell?.line ?? items[record + Field.Line];
    instance.block = flat.block = parent.cell?.block ?? parent.block + items[record + Field.Block];
    if (!model || settings.isCut(instance.kind.type)) {
      this.leftovers.push({ instance, connections: instance.connections((net) => this.imageIn(parent, net)) });
      return undefined;
    }
    instance.cell = parent.cell ?? (model.isCell ? instance : undefined);
    instance.base = images.length;
    for (let net = model.builder.names.count; net > 0; net--) images.push(UNBOUND);
    this.bind(instance, model, parent, true);
    this.fillOpenInputs(instance, model);
    this.bind(instance, model, parent, false);
    const hasOutputs = model.pins.some(({ direction, supply }) => direction !== "input" && supply === undefined);
    if (!hasOutputs && !parent.cell && (model.isCell || model.opaque)) this.dropped.cells++;
    const first = flat.fanins.length;
    this.copy(instance, model);
    this.log.enter(instance, first, () => images.items.slice(instance.base, images.length));
    return instance;
  }

  private describe(instance: Instance): string {
    const [path, { type }] = [instance.path(this.settings.separator), instance.kind];
    return path === type ? `'${type}'` : `'${path}' (${type})`;
  }

  private pinNamed(instance: Instance, model: Model, name: string): Pin {
    const [, stem, bit] = /^(.+)\[(\d+)\]$/.exec(name) ?? [];
    const bus = model.pins.find((pin) => pin.name === stem);
    const net = bus?.nets[bus.bitNames ? bus.bitNames.indexOf(name) : Number(bit)];
    const supply = model.isCell ? supplyLevelOf(name) : undefined;
    const pin = model.pins.find((candidate) => candidate.name === name);
    if (pin) return pin;
    if (bus && net !== undefined) return { name, direction: bus.direction, nets: [net] };
    if (supply !== undefined) return { name, direction: "input", nets: [], supply };
    const names = model.pins.map((candidate) => candidate.name);
    throw new InputError(`${this.describe(instance)}: ${unknownName("pin", name, names)}`, this.flat.place);
  }

  private pinAt(instance: Instance, model: Model, position: number): Pin {
    const { place } = this.flat;
    if (position >= model.pins.length)
      throw new InputError(`${this.describe(instance)} has only ${model.pins.length} pins`, place);
    if (model.isUnordered && !this.warnedOfOrder.has(model)) {
      const order = model.pins.map(({ name }) => name).join(", ");
      this.warnedOfOrder.add(model);
      this.settings.warn?.(`'${model.name}' is connected by position, which is taken to mean ${order}`, place);
    }
    return model.pins[position];
  }

  /** A pin's net is the very net that it is connected to. Inputs go first, since a model may lead one straight out. */
  private bind(instance: Instance, model: Model, parent: Instance, inputs: boolean): void {
    const { flat, images } = this;
    const holder = parent.model as Model;
    const { items } = holder.instances;
    const { record, base } = instance;
    if (!this.pinsByWord.has(holder)) this.pinsByWord.set(holder, []);
    const byKind = this.pinsByWord.get(holder) as Pin[][];
    byKind[items[record + Field.Kind]] ??= [];
    const pins = byKind[items[record + Field.Kind]];
    for (let at = record + Field.Connections, position = 0; at < items[record + Field.End]; position++) {
      const word = items[at];
      const signed = items[at + 1] < 0;
      const width = Math.abs(items[at + 1]);
      const first = at + 2;
      at = first + width;
      if (word !== POSITIONAL) pins[word] ??= this.pinNamed(instance, model, holder.words.text(word));
      const pin = word === POSITIONAL ? this.pinAt(instance, model, position) : pins[word];
      if (width === 0 || (pin.direction !== "output") !== inputs) continue;
      if (pin.supply !== undefined) {
        if (!parent.cell) this.dropped.powerPins++;
        this.supplies.set(this.imageIn(parent, items[first]), pin.supply);
        continue;
      }
      for (let bit = 0; bit < pin.nets.length; bit++) {
        const slot = base + pin.nets[bit];
        const isExtended = bit >= width;
        if (isExtended && pin.direction !== "input") break;
        const actual =
          isExtended && !signed ? flat.constant(0) : this.imageIn(parent, items[first + Math.min(bit, width - 1)]);
        if (images.items[slot] === UNBOUND) images.items[slot] = actual;
        else if (images.items[slot] !== actual) flat.drive(actual, Passing.Wire, [images.items[slot]]);
      }
      // What a wider net takes depends on the port's sign, which a model does not keep.
      for (let bit = pin.nets.length; bit < width && pin.direction === "output"; bit++) {
        const reason = `pin '${pin.name}' of ${this.describe(instance)} is narrower than the net on it`;
        flat.refuse(this.imageIn(parent, items[first + bit]), reason);
      }
    }
  }

  private fillOpenInputs(instance: Instance, model: Model): void {
    const { flat, images } = this;
    for (const { name, direction, nets, fallback, supply } of model.pins) {
      for (let bit = 0; direction !== "output" && bit < nets.length; bit++) {
        const slot = instance.base + nets[bit];
        if (images.items[slot] !== UNBOUND) continue;
        const value = supply ?? fallback?.[bit];
        if (value !== undefined) images.items[slot] = flat.constant(value);
        else if (direction === "input") {
          // It stays undriven, so that the model may still pull it to a level.
          images.items[slot] = flat.freshNet();
          flat.refusals.set(images.items[slot], `pin '${name}' of ${this.describe(instance)} is not connected`);
          if (!instance.cell) this.openPorts.add(images.items[slot]);
        }
      }
    }
  }

  private copy(instance: Instance, model: Model): void {
    const { flat, fanins, settings } = this;
    const { builder } = model;
    const { count } = builder.names;
    const images = this.images.items.subarray(instance.base, instance.base + count);
    const path = instance.cell ? "" : instance.path(settings.separator);
    const within = (name: string): string => (name ? `${path}${settings.separator}${name}` : path);
    if (model.opaque) {
      for (const { direction, nets, supply } of model.pins) {
        for (const net of direction === "input" || supply !== undefined ? [] : nets)
          if (images[net] !== UNBOUND) flat.refuse(images[net], model.opaque);
      }
    }
    if (!instance.cell) {
      instance.block = flat.blocks.length;
      for (const block of builder.blocks) flat.blocks.push({ ...block, path: within(block.path) });
    }
    const locate = (net: Net): void => {
      if (instance.cell) return;
      flat.line = builder.lines[net];
      flat.block = instance.block + builder.blockOf[net];
    };
    for (let net = 0; net < count; net++) {
      if (images[net] !== UNBOUND) continue;
      locate(net);
      images[net] = flat.freshNet(instance.cell || builder.names.isEmpty(net) ? "" : within(builder.names.text(net)));
    }
    for (let net = 0; net < count; net++) {
      const gate = builder.gates[net] as Gate;
      if (gate <= Gate.Input) continue;
      const width = builder.faninCount[net];
      fanins.length = 0;
      for (let at = 0; at < width; at++) fanins.push(images[builder.fanins.items[builder.faninStart[net] + at]]);
      locate(net);
      const copy = flat.drive(images[net], gate, fanins.items, width);
      if (gate === Gate.Opaque) flat.refusals.set(copy, builder.refusals.get(net) as string);
      for (let row = 0; row < builder.coverRows[net]; row++)
        flat.addCoverRow(copy, builder.covers, builder.coverStart[net] + row * width);
    }
    if (builder.shared?.length) for (const net of builder.shared.view()) flat.shared?.push(images[net]);
    if (model.initials.size > 0) for (const [net, value] of model.initials) this.initials.set(images[net], value);
    if (builder.registers.length > 0) this.copyRegisters(instance, builder, images, within);
  }

  private copyRegisters(
    instance: Instance,
    { registers }: NetlistBuilder,
    images: Int32Array,
    within: (name: string) => string,
  ): void {
    const { cell } = instance;
    if (cell) {
      cell.outputs ??= (cell.model as Model).pins
        .filter(({ direction, nets }) => direction === "output" && nets.length > 0)
        .flatMap(({ name, nets, bitNames }) =>
          nets.map((net, bit) => ({ pin: bitNames?.[bit] ?? name, net: this.imageIn(cell, net) })),
        );
    }
    for (const register of registers) {
      const { name, aliases, state, next, clock, load } = register;
      const output = images[load?.output ?? state];
      this.holders.push({ instance, name });
      this.flat.registers.push({
        ...register,
        name: cell ? "" : this.flat.names.text(output) || within(name),
        aliases: cell ? [] : [name, ...aliases].map(within).filter((alias) => alias !== this.flat.names.text(output)),
        state: images[state],
        next: images[next],
        clock: clock === undefined ? undefined : images[clock],
        load: load && { active: images[load.active], value: images[load.value], data: images[load.data], output },
      });
    }
  }
}
