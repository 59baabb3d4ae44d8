import { grown, IntList } from "@careset/core";
import { faninsOf, Gate, type Net, type Netlist } from "./netlist.ts";
import { sortNets } from "./sort-nets.ts";

const PER_NET = ["gates", "faninStart", "faninCount", "coverStart", "coverRows", "lines", "blockOf"] as const;

/** Changes a copy of a netlist. Its nets keep their numbers, and new ones have no names. */
export class NetlistEditor {
  readonly fanins = new IntList();
  private readonly covers = new IntList();
  private readonly arrays: { -readonly [Field in (typeof PER_NET)[number]]: Netlist[Field] };
  private count: number;

  constructor(private readonly original: Netlist) {
    this.count = original.gates.length;
    this.arrays = { ...original };
    this.makeRoom();
    for (const fanin of original.fanins) this.fanins.push(fanin);
    for (const cell of original.covers) this.covers.push(cell);
  }

  addNet(line: number, block: number): Net {
    const [{ names }, net] = [this.original, this.count++];
    if (net === this.arrays.gates.length) this.makeRoom();
    if (names.count <= net) names.appendText("");
    [this.arrays.lines[net], this.arrays.blockOf[net]] = [line, block];
    return net;
  }

  /** `cells` are the rows of a cover, one after another. */
  drive(net: Net, gate: Gate, fanins: readonly Net[], rows = 0, cells: Iterable<number> = []): Net {
    const { arrays } = this;
    [arrays.gates[net], arrays.faninStart[net], arrays.faninCount[net]] = [gate, this.fanins.length, fanins.length];
    [arrays.coverStart[net], arrays.coverRows[net]] = [this.covers.length, rows];
    for (const fanin of fanins) this.fanins.push(fanin);
    for (const cell of cells) this.covers.push(cell);
    return net;
  }

  /** Drives a net with the one output of another circuit, whose inputs are `operands`. */
  graft(net: Net, part: Netlist, operands: readonly Net[]): void {
    const images = new Map(part.inputs.map((input, at) => [input.net, operands[at]]));
    for (const own of part.order.filter((one) => part.gates[one] !== Gate.Input)) {
      const [start, rows] = [part.coverStart[own], part.coverRows[own]];
      const image = own === part.outputs[0].net ? net : this.addNet(this.arrays.lines[net], this.arrays.blockOf[net]);
      const fanins = Array.from(faninsOf(part, own), (fanin) => images.get(fanin) as Net);
      images.set(own, image);
      this.drive(
        image,
        part.gates[own] as Gate,
        fanins,
        rows,
        part.covers.subarray(start, start + rows * fanins.length),
      );
    }
  }

  /** Throws where gates form a loop. */
  finish(ends: Partial<Pick<Netlist, "outputs" | "registers">> = {}): Netlist {
    const arrays = Object.fromEntries(PER_NET.map((field) => [field, this.arrays[field].subarray(0, this.count)]));
    const edited = {
      ...this.original,
      ...ends,
      ...arrays,
      fanins: this.fanins.view(),
      covers: Uint8Array.from(this.covers.view()),
    };
    const registers = edited.registers.map((register) =>
      register.load ? { ...register, load: { ...register.load, data: faninsOf(edited, register.next)[1] } } : register,
    );
    return { ...edited, registers, order: sortNets(edited) };
  }

  private makeRoom(): void {
    const room = 2 * this.count + 16;
    Object.assign(
      this.arrays,
      Object.fromEntries(PER_NET.map((field) => [field, grown(this.arrays[field].subarray(0, this.count), room)])),
    );
  }
}
