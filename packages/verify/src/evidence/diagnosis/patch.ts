import { faninsOf, Gate, type Net, type Netlist, NetlistBuilder } from "@careset/netlist";
import type { Batch } from "./samples.ts";
import type { Sites } from "./sites.ts";
import { simulateWords } from "./words.ts";

/** A new driver for a net: a small circuit with one output, over nets of the design. */
export interface Patch {
  readonly part: Netlist;
  readonly operands: readonly Net[];
  /** The gates that it has beside those of the old driver. */
  readonly gates: number;
  /** Completes "the net should ...". */
  readonly words: (nameOf: (net: Net) => string) => string;
}

/** A net of the design, or its complement. */
export interface Operand {
  readonly net: Net;
  readonly flip: number;
}

/** A patch while it is being put together. Its own nets are numbered apart from the design's. */
export class Draft {
  readonly builder = new NetlistBuilder("patch", "");
  private readonly inputs = new Map<Net, Net>();
  private added = 0;

  constructor(private readonly sites: Sites) {}

  use({ net, flip }: Operand): Net {
    if (!this.inputs.has(net)) {
      const input = this.builder.freshNet();
      this.inputs.set(net, input);
      this.builder.addInput(input);
    }
    return flip ? this.gate(Gate.Nand, this.inputs.get(net) as Net) : (this.inputs.get(net) as Net);
  }

  gate(gate: Gate, ...fanins: Net[]): Net {
    this.added++;
    return this.builder.gate(gate, ...fanins);
  }

  /** A copy of a net's driver, which for a cell is all its gates. `replace` may give one operand another source. */
  old(net: Net, replace: (operand: Net, at: number) => Net | undefined = () => undefined): Net {
    const { netlist } = this.sites;
    const operands = this.sites.operandsOf(net);
    const copy = (own: Net): Net => {
      const fanins = Array.from(faninsOf(netlist, own), (fanin, slot) => {
        const at = this.sites.isCellOutput(net) ? operands.indexOf(fanin) : slot;
        if (at < 0 && this.sites.hidden.has(fanin)) return copy(fanin);
        return (at < 0 ? undefined : replace(fanin, at)) ?? this.use({ net: fanin, flip: 0 });
      });
      const gate = this.builder.gate(netlist.gates[own] as Gate, ...fanins);
      for (let row = 0; row < netlist.coverRows[own]; row++)
        this.builder.addCoverRow(gate, netlist.covers, netlist.coverStart[own] + row * fanins.length);
      return gate;
    };
    return copy(net);
  }

  finish(root: Net, words: Patch["words"] = () => ""): Patch {
    const { builder } = this;
    builder.addOutput(builder.gates[root] === Gate.Input ? builder.gate(Gate.And, root) : root);
    return { part: builder.finish(), operands: [...this.inputs.keys()], gates: this.added, words };
  }
}

/** The lanes in which a patch is 0, and those in which it is 1. */
export function wordsOf({ part, operands }: Patch, { words }: Batch): [zero: number, one: number] {
  const own = new Int32Array(2 * part.gates.length);
  for (const [at, { net }] of part.inputs.entries())
    [own[2 * net], own[2 * net + 1]] = [words[2 * operands[at]], words[2 * operands[at] + 1]];
  simulateWords(part, own);
  return [own[2 * part.outputs[0].net], own[2 * part.outputs[0].net + 1]];
}
