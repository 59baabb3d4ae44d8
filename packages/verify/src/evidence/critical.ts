import { DASH, evaluateGate, faninsOf, Gate, markCone, type Net, type Netlist, X } from "@careset/netlist";

/** The gates that one net depends on, and the back traversal over them. */
export class Cone {
  /** Each after its fanins. */
  readonly gates: Net[];
  /** Gates evaluated so far, for a caller that has a budget. */
  work = 0;
  private readonly readers = new Map<Net, Net[]>();
  private readonly positions = new Map<Net, number>();

  constructor(
    private readonly netlist: Netlist,
    readonly root: Net,
  ) {
    const marks = markCone(netlist, [root]);
    this.gates = [...netlist.order.filter((net) => marks[net] === 1 && netlist.gates[net] >= Gate.Unknown)];
    for (const [position, net] of this.gates.entries()) {
      this.positions.set(net, position);
      for (const fanin of new Set(faninsOf(netlist, net)))
        if (!this.readers.get(fanin)?.push(net)) this.readers.set(fanin, [net]);
    }
  }

  readersOf(net: Net): readonly Net[] {
    return this.readers.get(net) ?? [];
  }

  /** The root's value if the given nets are forced to other values. `values` is left as it was. */
  rootWith(values: Uint8Array, forced: ReadonlyMap<Net, number>): number {
    const before = new Map<Net, number>();
    const stale = new Set<Net>();
    const change = (net: Net, value: number): void => {
      if (value === values[net]) return;
      before.set(net, values[net]);
      values[net] = value;
      for (const reader of this.readersOf(net)) if (!forced.has(reader)) stale.add(reader);
    };
    for (const [net, value] of forced) change(net, value);
    for (
      let position = Math.min(...[...forced.keys()].map((net) => this.positions.get(net) ?? 0));
      stale.size > 0;
      position++
    ) {
      const net = this.gates[position];
      this.work += 0.1;
      if (!stale.delete(net)) continue;
      this.work++;
      change(net, evaluateGate(this.netlist, net, values));
    }
    const result = values[this.root];
    for (const [net, value] of before) values[net] = value;
    return result;
  }

  /**
   * Walks back from the root, and finds the gates whose change alone would give it the value `wanted`. A gate with one
   * reader can do so only through it, so only gates with several need a simulation. It stops at `budget` of work.
   */
  deciding(values: Uint8Array, wanted: 0 | 1, budget: number): Net[] {
    const found = new Set<Net>();
    for (let position = this.gates.length - 1; position >= 0 && this.work < budget; position--) {
      const net = this.gates[position];
      const readers = this.readersOf(net);
      if (readers.length === 1 && !found.has(readers[0])) continue;
      const others = values[net] === X ? [0, 1] : [1 - values[net]];
      if (others.some((value) => this.rootWith(values, new Map([[net, value]])) === wanted)) found.add(net);
    }
    return [...found];
  }
}

/** The fanins that are enough to give a gate its value. */
export function decidingFanins(netlist: Netlist, net: Net, values: Uint8Array): Net[] {
  const gate = netlist.gates[net];
  const fanins = [...faninsOf(netlist, net)];
  if (values[net] === X) return fanins.filter((fanin) => values[fanin] === X);
  if (gate === Gate.Mux) return values[fanins[0]] === X ? fanins : [fanins[0], fanins[1 + values[fanins[0]]]];
  if (gate < Gate.Xor) {
    const controlling = fanins.find((fanin) => values[fanin] === (gate >= Gate.Or ? 1 : 0));
    return controlling === undefined ? fanins : [controlling];
  }
  if (gate < Gate.Mux) return fanins;
  const blockers = new Set<Net>();
  for (let row = 0; row < netlist.coverRows[net]; row++) {
    const cellOf = (at: number): number => netlist.covers[netlist.coverStart[net] + row * fanins.length + at];
    if (fanins.every((fanin, at) => cellOf(at) === DASH || cellOf(at) === values[fanin]))
      return fanins.filter((_, at) => cellOf(at) !== DASH);
    const against = fanins.filter((fanin, at) => values[fanin] !== X && cellOf(at) === 1 - values[fanin]);
    if (against.length > 0 && !against.some((fanin) => blockers.has(fanin))) blockers.add(against[0]);
  }
  return [...blockers];
}
