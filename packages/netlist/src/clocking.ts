import { DASH, faninsOf, Gate, markCone, type Net, type Netlist, type Register } from "./netlist.ts";

/** The net before any buffers and inverters, and whether they invert it. */
export function sourceOfNet(netlist: Netlist, start: Net): { net: Net; inverted: boolean } {
  let [net, inverted] = [start, false];
  while (netlist.faninCount[net] === 1) {
    const gate = netlist.gates[net];
    if (gate >= Gate.OnCover) {
      const cell = netlist.covers[netlist.coverStart[net]];
      if (netlist.coverRows[net] !== 1 || cell === DASH) break;
      if (cell === 0) inverted = !inverted;
    }
    if (gate === Gate.Nand || gate === Gate.Nor || gate === Gate.Xnor || gate === Gate.OffCover) inverted = !inverted;
    net = faninsOf(netlist, net)[0];
  }
  return { net, inverted };
}

/** The level of a register's clock pin after its edge, or while it is open. */
export function activeLevelOf({ trigger }: Register): 0 | 1 {
  return trigger === "fall" || trigger === "low" ? 0 : 1;
}

/** For a flip-flop with a clock: the net behind it, and that net's level after the edge. */
export function clockEdgeOf(netlist: Netlist, register: Register): { net: Net; active: 0 | 1 } | undefined {
  const { clock, trigger } = register;
  if (clock === undefined || (trigger !== "rise" && trigger !== "fall")) return undefined;
  const { net, inverted } = sourceOfNet(netlist, clock);
  return { net, active: activeLevelOf(register) === Number(inverted) ? 0 : 1 };
}

export interface ClockInput {
  readonly input: number;
  readonly edge: "rise" | "fall";
}

const clockInputs = new WeakMap<Netlist, ClockInput | undefined>();

/** The input on one edge of which every register is a flip-flop, if there is one, and it is no data for them. */
export function clockInputOf(netlist: Netlist): ClockInput | undefined {
  if (!clockInputs.has(netlist)) clockInputs.set(netlist, findClockInput(netlist));
  return clockInputs.get(netlist);
}

function findClockInput(netlist: Netlist): ClockInput | undefined {
  const edges = new Set<number>();
  for (const register of netlist.registers) {
    const source = clockEdgeOf(netlist, register);
    if (!source) return undefined;
    edges.add(2 * source.net + 1 - source.active);
  }
  const [edge] = edges;
  const input = netlist.inputs.findIndex(({ net }) => net === edge >> 1);
  if (
    edges.size !== 1 ||
    input < 0 ||
    markCone(
      netlist,
      netlist.registers.map(({ next }) => next),
    )[edge >> 1]
  )
    return undefined;
  return { input, edge: edge & 1 ? "fall" : "rise" };
}

/** Marks with 1 the nets that the roots depend on over any number of cycles. */
export function influenceOf(netlist: Netlist, roots: readonly Net[], throughClocks = false): Uint8Array {
  const { gates, fanins, faninStart, faninCount } = netlist;
  const registers = new Map(netlist.registers.map((register) => [register.state, register]));
  const marks = new Uint8Array(gates.length);
  const pending = [...roots];
  for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
    if (marks[net]) continue;
    marks[net] = 1;
    const register = gates[net] === Gate.Register ? registers.get(net) : undefined;
    if (register) pending.push(register.next, (throughClocks ? register.clock : undefined) ?? net);
    for (let at = 0; at < faninCount[net]; at++) pending.push(fanins[faninStart[net] + at]);
  }
  return marks;
}
