import { listOf, type Warn } from "@careset/core";
import type { Netlist } from "../netlist.ts";
import { writeAiger } from "./aiger.ts";
import { writeBench } from "./bench.ts";
import { writeBlif } from "./blif.ts";
import type { NetlistFormat } from "./formats.ts";
import { writeVerilog } from "./verilog.ts";

/** Throws where the format cannot hold the circuit's behaviour. */
export function writeNetlist(circuit: Netlist, format: NetlistFormat, warn?: Warn): string | Uint8Array {
  const netlist = withPlainPorts(circuit, warn);
  if (format === "blif") return writeBlif(netlist);
  if (format === "bench") return writeBench(netlist, warn);
  return format === "verilog" ? writeVerilog(netlist).text : writeAiger(netlist, format === "aag" ? "ascii" : "binary");
}

/** The writers know no z, so a port that can float becomes its value and its enable. */
function withPlainPorts(netlist: Netlist, warn?: Warn): Netlist {
  const floating = netlist.outputs.filter(({ enable }) => enable !== undefined).map(({ name }) => name);
  if (floating.length === 0) return netlist;
  warn?.(`${listOf(floating)} can float, so each is written as a value and an enable`, { file: netlist.file });
  const outputs = netlist.outputs.flatMap(({ name, net, enable, inout }) => [
    { name: inout ? `${name}$out` : name, net },
    ...(enable === undefined ? [] : [{ name: `${name}$enable`, net: enable }]),
  ]);
  return { ...netlist, outputs };
}
