import { grown, InputError, unknownName } from "@careset/core";
import { DASH, Gate, type Net, type Netlist } from "./netlist.ts";

/** Levels by the names of inputs. The stem of a bus names all its bits. */
export type Ties = Readonly<Record<string, number | string>>;

/** The level of each input that the ties name. It throws for a tie that names none of any list. */
export function levelsOf(
  ties: Ties,
  lists: readonly (readonly string[])[],
  file: string,
  verb = "tie",
): Map<number, 0 | 1>[] {
  const levels = lists.map(() => new Map<number, 0 | 1>());
  for (const [name, value] of Object.entries(ties)) {
    if (!/^[01]$/.test(`${value}`)) throw new InputError(`'${name}' can be tied to 0 or 1, not to '${value}'`);
    const isNamed = (input: string): boolean => input === name || input.replace(/\[-?\d+\]$/, "") === name;
    if (!lists.some((names) => names.some(isNamed)))
      throw new InputError(`cannot ${verb} an ${unknownName("input", name, [...new Set(lists.flat())])}`, { file });
    for (const [side, names] of lists.entries())
      for (const [index, input] of names.entries()) if (isNamed(input)) levels[side].set(index, Number(value) as 0 | 1);
  }
  return levels;
}

/** The circuit with some inputs at fixed levels. Logic that those switch off no longer counts as being read. */
export function holdInputs(netlist: Netlist, levels: ReadonlyMap<number, 0 | 1>): Netlist {
  const fresh = [...levels].filter(([index]) => netlist.inputs[index].held === undefined);
  for (const [index, level] of levels) {
    const { name, held = level } = netlist.inputs[index];
    if (held !== level) throw new InputError(`'${name}' is tied to both 0 and 1`, { file: netlist.file });
  }
  if (fresh.length === 0) return netlist;
  const count = netlist.gates.length;
  const longer = <T extends Int32Array | Uint8Array>(array: T): T => grown(array, count + fresh.length);
  const inputs = [...netlist.inputs];
  const held = {
    ...netlist,
    inputs,
    gates: longer(netlist.gates),
    faninStart: longer(netlist.faninStart),
    faninCount: longer(netlist.faninCount),
    coverStart: longer(netlist.coverStart),
    coverRows: longer(netlist.coverRows),
    lines: longer(netlist.lines),
    blockOf: longer(netlist.blockOf),
    order: longer(netlist.order),
    fanins: netlist.fanins.slice(),
    covers: netlist.covers.slice(),
  };
  const values = new Int8Array(count).fill(-1);
  for (const [at, [index, level]] of fresh.entries()) {
    // The port moves to a net that nothing reads.
    const net = count + at;
    if (held.names.count <= net) held.names.appendText("");
    held.gates[net] = Gate.Input;
    held.order[net] = net;
    setConstant(held, inputs[index].net, level, values);
    inputs[index] = { ...inputs[index], net, held: level };
  }
  for (const net of netlist.order) fold(held, net, values);
  return held;
}

function setConstant(netlist: Netlist, net: Net, value: number, values: Int8Array): void {
  netlist.gates[net] = value ? Gate.And : Gate.Or;
  netlist.faninCount[net] = netlist.coverRows[net] = 0;
  values[net] = value;
}

/** Takes the constant fanins out of a gate, in place. Its three-valued function stays what it was. */
function fold(netlist: Netlist, net: Net, values: Int8Array): void {
  const { gates, faninCount } = netlist;
  const gate = gates[net];
  const fanins = netlist.fanins.subarray(netlist.faninStart[net], netlist.faninStart[net] + faninCount[net]);
  if (fanins.every((fanin) => values[fanin] < 0)) return;
  const keep = (nets: ArrayLike<Net>): void => {
    fanins.set(nets);
    faninCount[net] = nets.length;
  };
  const inverts = Number(gate === Gate.Nand || gate === Gate.Nor || gate === Gate.Xnor || gate === Gate.OffCover);
  const free = fanins.filter((fanin) => values[fanin] < 0);
  let value: number | undefined;
  if (gate === Gate.Mux) {
    if (values[fanins[0]] < 0) return;
    const chosen = fanins[1 + values[fanins[0]]];
    gates[net] = Gate.And;
    keep([chosen]);
    if (values[chosen] >= 0) value = values[chosen];
  } else if (gate === Gate.Xor || gate === Gate.Xnor) {
    const parity = (fanins.filter((fanin) => values[fanin] === 1).length + inverts) % 2;
    gates[net] = parity ? Gate.Xnor : Gate.Xor;
    keep(free);
    if (free.length === 0) value = parity;
  } else if (gate < Gate.Xor) {
    const deciding = gate <= Gate.Nand ? 0 : 1;
    if (fanins.some((fanin) => values[fanin] === deciding)) value = deciding ^ inverts;
    else if (free.length === 0) value = deciding ^ inverts ^ 1;
    keep(free);
  } else {
    const [start, width] = [netlist.coverStart[net], fanins.length];
    const rows = Array.from({ length: netlist.coverRows[net] }, (_, row) =>
      netlist.covers.slice(start + row * width, start + (row + 1) * width),
    ).filter((row) => row.every((cell, at) => cell === DASH || values[fanins[at]] !== 1 - cell));
    const columns = [...fanins.keys()].filter((at) => values[fanins[at]] < 0 && rows.some((row) => row[at] !== DASH));
    const cells = rows.map((row) => columns.map((at) => row[at]));
    netlist.covers.set(cells.flat(), start);
    netlist.coverRows[net] = rows.length;
    keep(columns.map((at) => fanins[at]));
    if (rows.length === 0) value = inverts;
    else if (cells.some((row) => row.every((cell) => cell === DASH))) value = inverts ^ 1;
  }
  if (value !== undefined) setConstant(netlist, net, value, values);
}
