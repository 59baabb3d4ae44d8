import { type Bit, ONE, type Process, type Sync, stringOf, UNKNOWN, ZERO } from "../rtlil/model.ts";
import { listLacks } from "../source/lists.ts";
import { Mark } from "../source/marks.ts";
import type { Circuit } from "./circuit.ts";
import { folder, isConstant, Op } from "./graph.ts";
import type { Memories } from "./memories.ts";
import { isAlwaysTrue } from "./tautology.ts";

/** When a bit is given a value, and that value. */
interface Loading {
  readonly enable: Bit;
  readonly value?: Bit;
}

type Update = readonly [bit: Bit, value: Bit];

function updatesOf(sync: Sync | undefined): Update[] {
  return sync?.updates.flatMap(([target, value]) => target.map((bit, at): Update => [bit, value[at]])) ?? [];
}

const levelOf = ({ when }: Sync): Bit => (when === "posedge" ? ONE : ZERO);

/** Makes wires, latches and flip-flops of what processes store. */
export class Processes {
  /** The bits of a word share their enable. */
  private readonly enables = new Map<string, Bit>();
  private readonly tautologies = new Map<Bit, boolean>();

  constructor(
    private readonly circuit: Circuit,
    private readonly memories: Memories,
  ) {}

  /** The first pass, for the wires that Yosys made up: other logic is resolved through them. */
  connect({ syncs, attributes }: Process): void {
    const { circuit } = this;
    circuit.locate(attributes);
    const isClocked = syncs.some(({ when }) => when.endsWith("edge"));
    for (const [bit, value] of updatesOf(syncs.find(({ when }) => when !== "init"))) {
      if (circuit.labels.has(bit)) continue;
      if (isClocked && value !== UNKNOWN) circuit.exposed.add(bit);
      else circuit.drive(bit, value);
    }
  }

  store(process: Process): void {
    const { circuit } = this;
    const place = circuit.locate(process.attributes);
    const syncs = process.syncs.filter(({ when }) => when !== "init");
    const updates = updatesOf(syncs[0]).flatMap(([bit, value]): Update[] =>
      circuit.hasNet(bit) ? [[bit, circuit.resolved(value)]] : [],
    );
    circuit.graph.place = place;
    if (syncs.some(({ when }) => when.endsWith("edge"))) this.storeOnEdge(syncs, updates, place);
    else {
      for (const [bit, value] of updates) this.storeByLevel(bit, value);
      this.checkList(process, updates);
    }
  }

  /** The last pass, since an initial value may be worked out from other wires. */
  initialize({ syncs }: Process): void {
    const { circuit } = this;
    for (const [bit, value] of updatesOf(syncs.find(({ when }) => when === "init")))
      circuit.initialize([bit], [circuit.evaluated(value)]);
  }

  /** A latch that is always open is a wire. */
  latch(bit: Bit, enable: Bit, data: Bit): void {
    const { circuit, tautologies } = this;
    if (!tautologies.has(enable))
      tautologies.set(enable, enable === ONE || isAlwaysTrue(circuit.graph, enable, (leaf) => circuit.driverOf(leaf)));
    if (tautologies.get(enable)) circuit.drive(bit, data);
    else circuit.store(bit, { data, trigger: "high", clock: enable });
  }

  private storeByLevel(bit: Bit, next: Bit): void {
    const { enable, value } = this.loadingOf(bit, next);
    if (value !== undefined) this.latch(bit, enable, value);
  }

  /** The clock is the edge that the logic does not read. What is assigned while another is active is loaded at once. */
  private storeOnEdge(syncs: readonly Sync[], updates: readonly Update[], place: number): void {
    const { circuit } = this;
    const { graph } = circuit;
    const controls = syncs.flatMap((sync) => {
      const whileActive = circuit.assuming(sync.signal, levelOf(sync));
      const isRead = syncs.length > 1 && updates.some(([, next]) => whileActive(next) !== next);
      return isRead
        ? [{ sync, whileActive, active: levelOf(sync) === ONE ? sync.signal : graph.not(sync.signal) }]
        : [];
    });
    const clocks = syncs.filter((sync) => !controls.some((control) => control.sync === sync));
    graph.place = place;
    if (clocks.length !== 1) {
      const refusal = circuit.refusal("this block waits for several edges, and it is not plain which one is the clock");
      for (const [bit] of updates) circuit.drive(bit, refusal);
      for (const write of syncs[0].writes) this.memories.refuse(write.memory, refusal);
      return;
    }
    const [{ signal: clock, writes }] = clocks;
    const trigger = levelOf(clocks[0]) === ONE ? "rise" : "fall";
    for (const write of writes) this.memories.write(write, clock, trigger);
    let isLoadingData = false;
    for (const [bit, data] of updates) {
      let load: { active: Bit; value: Bit } | undefined;
      for (const { whileActive, active: control } of controls) {
        const { enable, value } = this.loadingOf(bit, whileActive(data));
        graph.place = place;
        if (value === undefined) continue;
        const active = this.shared(control, ZERO, enable);
        isLoadingData ||= controls.length === 1 && !isConstant(circuit.evaluated(value));
        load = load
          ? { active: this.shared(active, load.active, ONE), value: graph.mux(active, load.value, value) }
          : { active, value };
      }
      graph.place = place;
      circuit.store(bit, { data, trigger, clock, load });
    }
    if (isLoadingData)
      circuit.note(
        "an asynchronous load is read as following its value while it is active; a simulator takes it only at edges",
      );
  }

  /** Tells the branches in which a bit keeps its value from those in which it gets one. */
  private loadingOf(bit: Bit, next: Bit): Loading {
    const { graph } = this.circuit;
    return folder<Loading>(
      (node) => (graph.opOf(node) === Op.Choice ? graph.operandsOf(node).slice(1) : []),
      (node, [low, high]) => {
        if (node === bit) return { enable: ZERO };
        if (!low || !high || (low.enable === ONE && high.enable === ONE)) return { enable: ONE, value: node };
        const [select] = graph.operandsOf(node);
        const isBoth = low.value !== undefined && high.value !== undefined;
        return {
          enable: this.shared(select, low.enable, high.enable),
          value: isBoth ? graph.choice(select, low.value, high.value) : (low.value ?? high.value),
        };
      },
    )(next);
  }

  private shared(select: Bit, low: Bit, high: Bit): Bit {
    const key = `${select} ${low} ${high}`;
    if (!this.enables.has(key)) this.enables.set(key, this.circuit.graph.mux(select, low, high));
    return this.enables.get(key) as Bit;
  }

  /** Notes the wires that a block reads and does not wait for. */
  private checkList({ attributes }: Process, updates: readonly Update[]): void {
    const { circuit } = this;
    if (attributes[Mark.List] === undefined) return;
    const listed = new Set(stringOf(attributes[Mark.List]).split(" "));
    const read = new Set(updates.map(([, value]) => value));
    for (const node of read) for (const operand of circuit.graph.operandsOf(node)) read.add(operand);
    for (const [bit] of updates) read.delete(bit);
    const names = [...read].flatMap((bit) => {
      const label = circuit.labels.get(bit);
      if (!label || isConstant(circuit.evaluated(bit))) return [];
      const name = label.stem.replace(/(\[-?\d+\])+$/, "");
      return listed.has(name) || listed.has(name.replace(/.*\./, "")) ? [] : name;
    });
    circuit.locate(attributes);
    if (names.length > 0) circuit.note(listLacks(names));
  }
}
