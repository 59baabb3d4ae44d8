import { InputError, listOf } from "@careset/core";
import { type Netlist, netName, placeOfNet } from "./netlist.ts";

const ON_TRAIL = 1;
const PLACED = 2;

type Graph = Pick<Netlist, "gates" | "fanins" | "faninStart" | "faninCount" | "names" | "blocks" | "blockOf" | "lines">;

/** Orders all nets so that each follows its fanins, by a depth-first walk with its own stack. */
export function sortNets(netlist: Graph): Int32Array {
  const { fanins, faninStart, faninCount } = netlist;
  const count = netlist.gates.length;
  const order = new Int32Array(count);
  const marks = new Uint8Array(count);
  const trail = new Int32Array(count);
  const visited = new Int32Array(count);
  let placed = 0;
  for (let root = 0; root < count; root++) {
    if (marks[root] !== 0) continue;
    let depth = 0;
    trail[0] = root;
    marks[root] = ON_TRAIL;
    while (depth >= 0) {
      const net = trail[depth];
      if (visited[net] === faninCount[net]) {
        marks[net] = PLACED;
        order[placed++] = net;
        depth--;
        continue;
      }
      const fanin = fanins[faninStart[net] + visited[net]++];
      if (marks[fanin] === ON_TRAIL) throw loopError(netlist, trail.subarray(trail.indexOf(fanin), depth + 1));
      if (marks[fanin] === PLACED) continue;
      marks[fanin] = ON_TRAIL;
      trail[++depth] = fanin;
    }
  }
  return order;
}

function loopError(netlist: Graph, loop: Int32Array): InputError {
  const named = [...loop].filter((net) => netlist.names.text(net) !== "");
  const shown = named.length > 0 ? named : [...loop];
  const names = shown.map((net) => `'${netName(netlist, net)}'`);
  return new InputError(`combinational loop through ${listOf(names, 20)}`, placeOfNet(netlist, shown[0]));
}
