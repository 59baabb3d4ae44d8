import { checkLimit, InputError, IntList, limitsOf, range } from "@careset/core";
import { type Caveat, NetlistBuilder } from "@careset/netlist";
import { linkedCell, Model, opaqueReason, Passing, POSITIONAL } from "@careset/netlist/hierarchy";
import { type Cell, FLOAT, isSet, type Module, UNKNOWN, type Wire, wordOf, writtenName } from "../rtlil/model.ts";
import { runBranches } from "./branches.ts";
import { Circuit, type ImportOptions, indexOf } from "./circuit.ts";
import { foldConstants } from "./constants.ts";
import { Emitter, verilogPath } from "./emit.ts";
import { isStorage, storagesOf } from "./flip-flops.ts";
import { isDefinite } from "./graph.ts";
import { isMemoryPort, Memories } from "./memories.ts";
import { narrowFactors } from "./narrow-factors.ts";
import { gatesOf, isOperator, resultOf } from "./operators.ts";
import { Processes } from "./processes.ts";

export interface Imported {
  readonly model: Model;
  readonly caveats: readonly Caveat[];
  readonly promises: readonly Caveat[];
}

const WITHOUT_LOGIC = /^\$(scopeinfo|print|check|assert|assume|cover|live|fair|specify[23]|specrule|input_port)$/;
const OUTPUT_PIN = /^(Y|Q|X|CO|(RD_)?DATA|CTRL_OUT)$/;
/** A module that only holds a register gives it such a name. It is better known by the net that it drives. */
const CELL_OUTPUT = /^(I?Q[N_]?|q)$/;

const isInstance = ({ type }: Cell): boolean => !type.startsWith("$") || /^\$(paramod|lut$)/.test(type);

/** Whether a cell needs no further work by Yosys. */
export function isImportable(cell: Cell): boolean {
  const { type } = cell;
  return isInstance(cell) || isOperator(type) || isStorage(type) || WITHOUT_LOGIC.test(type) || !!linkedCell(type);
}

/** Turns a module into one-bit gates with a simulator's meaning, and into instances that are left for `link`. */
export function importModule(module: Module, home: string, options: ImportOptions): Imported {
  const file = options.placeOf(module.attributes.src ?? "")?.file ?? home;
  const circuit = new Circuit(module, file, options);
  const parts = module.cells.filter((cell) => isInstance(cell) || linkedCell(cell.type));
  for (const { connections, type } of parts) {
    for (const [pin, bits] of Object.entries(connections)) {
      if (!linkedCell(type) || OUTPUT_PIN.test(pin)) for (const bit of bits) circuit.exposed.add(bit);
    }
  }
  buildLogic(circuit);
  const builder = new NetlistBuilder(writtenName(module), file, limitsOf(options));
  builder.shared = new IntList();
  const model = new Model(builder);
  const emitter = new Emitter(circuit, model);
  for (const wire of module.wires.filter(({ direction }) => direction).sort((a, b) => a.position - b.position))
    addPin(circuit, emitter, model, wire);
  for (const cell of parts) addPart(circuit, emitter, model, cell);
  emitter.finish();
  model.otherNames = () => [];
  if (isSet(module.attributes.blackbox)) model.opaque = opaqueReason(model.name);
  return { model, caveats: circuit.caveats, promises: circuit.promises };
}

function buildLogic(circuit: Circuit): void {
  const { module, graph } = circuit;
  const memories = new Memories(circuit);
  const processes = new Processes(circuit, memories);
  const [withConstants, narrowed] = [foldConstants(circuit), narrowFactors(circuit)];
  const latches: (() => void)[] = [];
  for (const [target, value] of module.connections) circuit.assign(target, value);
  for (const cell of module.cells) {
    const { type, connections } = cell;
    if (isInstance(cell) || isMemoryPort(type) || WITHOUT_LOGIC.test(type) || linkedCell(type)) continue;
    graph.place = 0;
    const place = circuit.locate(
      cell.attributes.src ? cell.attributes : circuit.attributesOf((connections.Y ?? connections.Q)?.[0]),
    );
    if (isOperator(type)) {
      const operator = narrowed(withConstants(cell));
      checkLimit(limitsOf(circuit.options), "gates", graph.count + gatesOf(operator), circuit.place);
      circuit.assign(connections.Y ?? [], resultOf(graph, operator));
    } else if (isStorage(type)) {
      for (const [bit, storage] of storagesOf(circuit, cell)) {
        const { trigger, clock, load, data } = storage;
        if (trigger !== "high" || load || clock === undefined) circuit.store(bit, storage);
        else {
          circuit.exposed.add(bit);
          latches.push(() => {
            const enable = circuit.resolved(clock);
            graph.place = place;
            processes.latch(bit, enable, data);
          });
        }
      }
    } else {
      const refusal = circuit.refusal(`Yosys's cell '${type}' is not supported`);
      for (const [pin, bits] of Object.entries(connections))
        if (OUTPUT_PIN.test(pin)) for (const bit of bits) circuit.drive(bit, refusal);
    }
    const operands = /^\$(eqx|nex)$/.test(type) ? [...(connections.A ?? []), ...(connections.B ?? [])] : [];
    if (operands.some((bit) => bit === UNKNOWN || bit === FLOAT))
      circuit.note("a comparison with x or z never matches in hardware; where the value is x, the result is read as x");
  }
  for (const process of module.processes) {
    circuit.locate(process.attributes);
    runBranches(circuit, process.root);
    processes.connect(process);
  }
  for (const process of module.processes) processes.store(process);
  for (const latch of latches) latch();
  for (const process of module.processes) processes.initialize(process);
  memories.finish();
}

/** A pin's net takes the name of what it is connected to. The inner name, which synthesis may keep, needs a buffer. */
function addPin(circuit: Circuit, emitter: Emitter, model: Model, wire: Wire): void {
  const { builder } = model;
  const { name, bits, attributes, direction = "inout" } = wire;
  const isDirect =
    circuit.options.isOutermost || direction === "inout" || (bits.length === 1 && CELL_OUTPUT.test(name));
  const nets = bits.map((bit) => {
    const inner = emitter.netOf(bit);
    if (isDirect) return inner;
    emitter.locate(circuit.placeOfWire(bit));
    if (direction === "output") return builder.gate(Passing.Wire, inner);
    const outer = builder.freshNet();
    builder.drive(inner, Passing.Wire, [outer]);
    return outer;
  });
  const fallback = attributes.defaultvalue === undefined ? undefined : wordOf(attributes.defaultvalue);
  model.pins.push({
    name,
    direction,
    nets,
    bitNames: nets.map((_, bit) => name + indexOf(wire, bit)),
    fallback: fallback?.every(isDefinite) ? nets.map((_, bit) => (fallback[bit] ?? 0) as 0 | 1) : undefined,
  });
}

function addPart(circuit: Circuit, emitter: Emitter, model: Model, cell: Cell): void {
  const { name, type, connections, attributes } = cell;
  const { builder } = model;
  emitter.locate(circuit.locate(attributes));
  const builtIn = linkedCell(type);
  if (builtIn) {
    const [output] = connections.Q ?? [];
    const label = circuit.labels.get(output);
    if (label)
      model.paths.set(label.stem + label.index, verilogPath(circuit, label.stem, label.attributes) + label.index);
    builtIn(builder, (pin) => {
      if (connections[pin]?.length !== 1)
        throw new InputError(`pin '${pin}' of the cell '${name}' needs one bit`, builder.place);
      return emitter.netOf(connections[pin][0]);
    });
    return;
  }
  const pins = Object.entries(connections);
  // Yosys numbers the connections and parameters that are by position, and leaves out those that are open.
  const last = Math.max(0, ...pins.map(([pin]) => Number(/^\$(\d{1,4})$/.exec(pin)?.[1] ?? 0)));
  const ordered = range(last).map((at) => [undefined, connections[`$${at + 1}`] ?? []] as const);
  const parameters = Object.entries(cell.parameters).map(([key, value]) => [
    /^\$\d+$/.test(key) ? `${Number(key.slice(1)) - 1}` : key,
    value,
  ]);
  model.paths.set(name, verilogPath(circuit, name, attributes));
  model.addInstance(model.kindOf(type, Object.fromEntries(parameters)), model.labels.appendText(name));
  for (const [pin, bits] of last > 0 ? ordered : pins)
    model.connect(
      pin === undefined ? POSITIONAL : model.words.internText(pin),
      bits.map((bit) => emitter.netOf(bit)),
    );
}
