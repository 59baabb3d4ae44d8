import { checkLimit, limitsOf, range } from "@careset/core";
import type { Trigger } from "@careset/netlist";
import {
  type Bit,
  type Cell,
  isSet,
  type Memory,
  numberOf,
  stringOf,
  UNKNOWN,
  type Word,
  type Write,
  wordOf,
  ZERO,
} from "../rtlil/model.ts";
import type { Circuit } from "./circuit.ts";
import { isConstant, isDefinite } from "./graph.ts";
import { decoder, picked } from "./selection.ts";

interface Contents {
  readonly memory: Memory;
  readonly words: Word[];
  readonly ports: (Write & { clock: Bit; trigger: Trigger; place: number })[];
  readonly fills: Cell[];
  refusal?: Bit;
}

const priorityOf = ({ parameters }: Cell): number => numberOf(wordOf(parameters.PORTID ?? parameters.PRIORITY));

export function isMemoryPort(type: string): boolean {
  return /^\$mem(rd|wr|init)(_v2)?$/.test(type);
}

/** Memories, as a register for each bit. A word that nothing has filled is x, and so is one outside the range. */
export class Memories {
  private readonly all = new Map<string, Contents>();

  constructor(private readonly circuit: Circuit) {
    const { graph, module, labels } = circuit;
    for (const memory of module.memories) {
      const { name, width, size, offset, attributes } = memory;
      circuit.locate(attributes);
      checkLimit(limitsOf(circuit.options), "gates", width * size, circuit.place);
      const words = range(size).map((word) =>
        range(width).map((at) => {
          const bit = graph.leaf();
          labels.set(bit, { stem: `${name}[${offset + word}]`, index: width > 1 ? `[${at}]` : "", attributes });
          return bit;
        }),
      );
      const refusal = offset < 0 ? circuit.refusal(`Yosys misreads the negative addresses of '${name}'`) : undefined;
      this.all.set(name, { memory, words, ports: [], fills: [], refusal });
    }
    for (const cell of module.cells
      .filter(({ type }) => isMemoryPort(type))
      .sort((a, b) => priorityOf(a) - priorityOf(b)))
      this.addPort(cell);
  }

  /** A later write wins over an earlier one. */
  write(write: Write, clock: Bit, trigger: Trigger): void {
    this.all.get(write.memory)?.ports.push({ ...write, clock, trigger, place: this.circuit.graph.place });
  }

  refuse(name: string, refusal: Bit): void {
    const contents = this.all.get(name);
    if (contents) contents.refusal = refusal;
  }

  /** Call it once all writes are known. */
  finish(): void {
    for (const contents of this.all.values()) {
      this.circuit.locate(contents.memory.attributes);
      this.fill(contents);
      this.store(contents);
    }
  }

  private addPort(cell: Cell): void {
    const { circuit } = this;
    const { type, parameters, connections } = cell;
    const { ADDR: address, DATA: data, EN: enable, CLK } = connections;
    const name = stringOf(parameters.MEMID).replace(/^\\/, "");
    const contents = this.all.get(name) as Contents;
    const { width, offset } = contents.memory;
    const [isRead, isClocked] = [type.startsWith("$memrd"), isSet(parameters.CLK_ENABLE)];
    circuit.locate(cell.attributes);
    if (type.startsWith("$meminit")) contents.fills.push(cell);
    else if (isRead === isClocked || data.length !== width) {
      contents.refusal = circuit.refusal(`this kind of port on the memory '${name}' is not supported`);
      if (isRead) for (const bit of data) circuit.drive(bit, contents.refusal);
    } else if (isRead) circuit.assign(data, picked(circuit.graph, address, contents.words, width, Math.max(0, offset)));
    else this.write({ memory: name, address, data, enable }, CLK[0], isSet(parameters.CLK_POLARITY) ? "rise" : "fall");
  }

  private fill(contents: Contents): void {
    const { circuit } = this;
    const { name, width, offset } = contents.memory;
    for (const { connections, attributes } of contents.fills) {
      const [address, data, enable] = ["ADDR", "DATA", "EN"].map((pin) =>
        (connections[pin] ?? []).map(circuit.evaluated),
      );
      if (enable.length > 0 && enable.every((bit) => bit === ZERO)) continue;
      circuit.locate(attributes);
      if (![...address, ...enable].every(isDefinite) || !data.every(isConstant))
        contents.refusal = circuit.refusal(`the first contents of '${name}' are not constant`);
      const first = numberOf(address) - offset;
      for (const [at, value] of data.entries()) {
        const bit = contents.words[first + Math.floor(at / width)]?.[at % width];
        if (bit === undefined || enable[at % width] === ZERO) continue;
        circuit.initials.delete(bit);
        circuit.initialize([bit], [value]);
      }
    }
  }

  private store({ memory, words, ports, refusal }: Contents): void {
    const { circuit } = this;
    const { graph } = circuit;
    const edges = new Set(ports.map(({ clock, trigger }) => `${circuit.sourceOf(clock)} ${trigger}`));
    const fault =
      refusal ?? (edges.size > 1 ? circuit.refusal(`'${memory.name}' is written on several clocks`) : undefined);
    const decoders = ports.map(({ address }) => decoder(graph, address.map(circuit.resolved)));
    const enables = ports.map(({ enable }) => enable.map(circuit.resolved));
    for (const [index, word] of words.entries()) {
      const next = [...word];
      for (const [port, { data, place }] of ports.entries()) {
        graph.place = place;
        const isAddressed = decoders[port](index + memory.offset);
        const writes = new Map([...new Set(enables[port])].map((enable) => [enable, graph.and(isAddressed, enable)]));
        for (const at of word.keys()) next[at] = graph.mux(writes.get(enables[port][at]) as Bit, next[at], data[at]);
      }
      for (const [at, bit] of word.entries()) {
        if (fault !== undefined || next[at] === bit) circuit.drive(bit, fault ?? circuit.initials.get(bit) ?? UNKNOWN);
        else circuit.store(bit, { data: next[at], clock: ports[0].clock, trigger: ports[0].trigger });
      }
    }
  }
}
