import { influenceOf } from "../clocking.ts";
import { Gate, type Net, type Netlist, type PinView, type Register } from "../netlist.ts";
import { verilogIdentifier } from "../write/verilog-names.ts";
import type { Expansion } from "./expand.ts";
import type { Model } from "./model.ts";

export interface NamedRegister {
  readonly register: Register;
  readonly path?: string;
  readonly pins?: readonly PinView[];
}

/** As synthesis and place-and-route number their nets. */
const GENERATED = /(^|[./])(_\d+_|(net|n_?)\d+)$/;

/** For each net that repeats a register through buffers and inverters: twice its index, plus 1 if inverted. */
function repeaters({ registers, order, gates, fanins, faninStart, faninCount }: Netlist): Int32Array {
  const shown = new Int32Array(gates.length).fill(-1);
  for (const [index, { state, load }] of registers.entries()) shown[load?.output ?? state] = 2 * index;
  for (const net of order) {
    if (faninCount[net] !== 1 || gates[net] >= Gate.OnCover || shown[fanins[faninStart[net]]] < 0) continue;
    const inverts = gates[net] === Gate.Nand || gates[net] === Gate.Nor || gates[net] === Gate.Xnor;
    shown[net] = shown[fanins[faninStart[net]]] ^ Number(inverts);
  }
  return shown;
}

/** `count_reg[3]` and `count[3]$_DFFE_PP_` are how tools name the cell that holds `count[3]`. */
function registerInName(instance: string): string {
  return instance.replace(/\$_\w+_$/, "").replace(/_reg((\[\d+\])*|_\d+_)$/, "$1");
}

/**
 * Names each register in a cell after the net that it drives, or else after the instance. Leaves out the registers
 * that a front end made of temporaries, and the latches that nothing reads.
 */
export function nameRegisters(netlist: Netlist, expansion: Expansion, top: Model, separator: string): NamedRegister[] {
  const { registers, names } = netlist;
  if (registers.length === 0) return [];
  const shown = repeaters(netlist);
  const labels: string[][] = registers.map(() => []);
  for (const net of netlist.order) {
    if (shown[net] >= 0 && shown[net] % 2 === 0 && !names.isEmpty(net))
      labels[shown[net] / 2].push(names.text(net), ...(top.otherNames?.(net) ?? []));
  }
  const taken = new Set<string>();
  const all = registers.map((original, index) => {
    const { instance, name: inner } = expansion.holders[index];
    const { cell, model } = instance;
    const output: Net = original.load?.output ?? original.state;
    const initial = original.initial ?? expansion.initials.get(output);
    const own = model?.paths.get(inner);
    const path = own && instance.verilogPrefix + own;
    const spoken = labels[index].filter((label) => !GENERATED.test(label));
    if (!cell) {
      const aliases = [...new Set([...original.aliases, ...(own ? spoken : [])])].filter((at) => at !== original.name);
      const isLatch = original.trigger === "high" || original.trigger === "low";
      return { register: { ...original, aliases, initial }, path, isKept: !model?.otherNames || (!!own && !isLatch) };
    }
    const holder = cell.path(separator);
    let name = spoken[0] ?? labels[index][0] ?? holder;
    if (taken.has(name)) name = `${holder}${separator}${inner.replace(/^\$\d+$/, `${index}`)}`;
    taken.add(name);
    const aliases = [...new Set([...spoken, registerInName(holder)])].filter(
      (alias) => alias !== name && !GENERATED.test(alias),
    );
    const pins = (cell.outputs ?? [])
      .filter(({ net }) => shown[net] >> 1 === index)
      .map(({ pin, net }) => ({
        path: cell.verilogPrefix + pin.replace(/^[^[]+/, verilogIdentifier),
        inverted: shown[net] % 2 === 1,
      }));
    const register = { ...original, name, aliases, initial };
    return { register, path, pins: path || pins.length === 0 ? undefined : pins, isKept: pins.length > 0 };
  });
  if (all.every(({ isKept }) => isKept)) return all;
  const kept = all.filter(({ isKept }) => isKept).map(({ register }) => register.state);
  const ports = netlist.outputs.flatMap(({ net, enable = net }) => [net, enable]);
  const live = influenceOf(netlist, [...ports, ...kept], true);
  return all.filter(({ register }) => live[register.state]);
}
