import { Gate, markCone, type Net, type Netlist, placeOfNet } from "@careset/netlist";
import type { Schematic } from "../problem/result.ts";
import { decidingFanins } from "./critical.ts";

const MOST_NODES = 26;
const MOST_FANINS = 6;
const SYMBOLS = [
  "undriven",
  "input",
  "register",
  "black box",
  "x",
  "AND",
  "NAND",
  "OR",
  "NOR",
  "XOR",
  "XNOR",
  "MUX",
  "table",
  "table",
];

function symbolOf(netlist: Netlist, net: Net): string {
  const [gate, width] = [netlist.gates[net], netlist.faninCount[net]];
  if (gate < Gate.And || gate >= Gate.Mux || width > 1) return SYMBOLS[gate];
  return width === 0 ? "constant" : (gate - Gate.And) % 2 ? "NOT" : "buffer";
}

/** The part of a net's cone that decides its value, cut down to the way to the suspects and the gates nearest the output. */
export function drawCone(
  netlist: Netlist,
  root: Net,
  values: Uint8Array,
  suspects: readonly (readonly Net[])[],
): Schematic {
  const readerOf = new Map<Net, Net>([[root, root]]);
  const deciding = new Map<Net, Net[]>();
  for (const net of readerOf.keys()) {
    deciding.set(net, [...new Set(decidingFanins(netlist, net, values))]);
    for (const fanin of deciding.get(net) as Net[]) if (!readerOf.has(fanin)) readerOf.set(fanin, net);
  }
  const shown = new Set([root]);
  const ranks = new Map(
    [...readerOf.keys()]
      .map((net) => [net, suspects.findIndex((nets) => nets.includes(net))] as const)
      .filter(([, rank]) => rank >= 0),
  );
  for (const [suspect] of [...ranks].sort((a, b) => a[1] - b[1])) {
    const way: Net[] = [];
    for (let net = suspect; !shown.has(net); net = readerOf.get(net) as Net) way.push(net);
    if (shown.size + way.length <= MOST_NODES - MOST_FANINS) for (const net of way.reverse()) shown.add(net);
  }
  for (const net of shown)
    for (const fanin of (deciding.get(net) as Net[]).slice(0, MOST_FANINS))
      if (shown.size < MOST_NODES) shown.add(fanin);
  const nets = [...shown];
  const nodes = nets.map((net) => {
    const fanins = deciding.get(net) as Net[];
    return {
      name: netlist.names.text(net),
      symbol: symbolOf(netlist, net),
      value: "01x"[values[net]],
      ...placeOfNet(netlist, net),
      block: netlist.blocks[netlist.blockOf[net]].path,
      suspect: ranks.get(net),
      fanins: fanins.filter((fanin) => shown.has(fanin)).map((fanin) => nets.indexOf(fanin)),
      hidden: fanins.filter((fanin) => !shown.has(fanin)).length,
    };
  });
  return { nodes, coneSize: markCone(netlist, [root]).reduce((sum, mark) => sum + mark, 0) };
}
