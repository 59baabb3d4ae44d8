import { IntList, type Place } from "@careset/core";
import type { NetlistBuilder } from "../builder.ts";
import { NameTable } from "../names.ts";
import type { Net } from "../netlist.ts";

export type Direction = "input" | "output" | "inout";

export interface Pin {
  readonly name: string;
  readonly direction: Direction;
  /** The lowest bit first. A pin of a black box may have none, and is then as wide as what it is connected to. */
  readonly nets: readonly Net[];
  /** Where they are not the nets' own. */
  readonly bitNames?: readonly string[];
  /** A power or ground pin, by its level. It is taken to be at that level, whatever it is connected to. */
  readonly supply?: 0 | 1;
  /** The value of an input that is left open. */
  readonly fallback?: readonly (0 | 1)[];
}

/** Values as Verilog literals. A parameter that is given by position is named by that, from `0`. */
export type Parameters = Readonly<Record<string, string>>;
export const NO_PARAMETERS: Parameters = {};

/** What some instances of a model have in common. */
export interface Kind {
  readonly type: string;
  readonly parameters: Parameters;
  /** Where the first is. */
  readonly place: Place;
}

export type Resolve = (kind: Kind) => Model | undefined;

/** Cells that a design may use without defining them. */
export interface CellLibrary {
  resolve(kind: Kind): Model | undefined;
  /** The pins alone, which a cell has even if its function cannot be modelled. */
  outline(type: string): Model | undefined;
}

export function opaqueReason(module: string): string {
  return `module '${module}' is a black box, so its outputs are not known; cut it out with --black-box`;
}

/** In place of a pin's name. */
export const POSITIONAL = -1;

/** The fields at the start of an instance's record. Then each connection has its pin, its width and its nets. */
export const Field = { Kind: 0, Label: 1, Line: 2, Block: 3, End: 4, Connections: 5 } as const;

/** One level of a hierarchy: its own gates, and instances of other models that are not yet expanded. */
export class Model {
  readonly pins: Pin[] = [];
  /** A cell is shown as one thing, at the line of its instance. A module has a block and names of its own. */
  isCell = false;
  /** A user-defined primitive. */
  isPrimitive = false;
  /** For a model whose function is not known: why not. */
  opaque: string | undefined;
  /** Its format gives the pins no order, so `pins` is only a guess at one. */
  isUnordered = false;
  /** The names of pins that instances connect. */
  readonly words = new NameTable();
  /** The names of instances. */
  readonly labels = new NameTable();
  readonly kinds: Kind[] = [];
  readonly instances = new IntList();
  /** Initial values that are given for the net that a register drives. */
  readonly initials = new Map<Net, 0 | 1>();
  /** The Verilog path of a register by its name, and of an instance whose name is more than one identifier. */
  readonly paths = new Map<string, string>();
  /** Names of a net besides its own. */
  otherNames: ((net: Net) => readonly string[]) | undefined;
  private readonly kindNumbers = new Map<string, number>();
  private current = 0;

  constructor(
    readonly builder: NetlistBuilder,
    readonly line = 0,
  ) {}

  get name(): string {
    return this.builder.blocks[0].model;
  }

  get place(): Place {
    return { file: this.builder.blocks[0].file, line: this.line || undefined };
  }

  kindOf(type: string, parameters = NO_PARAMETERS): number {
    const key = `${type} ${JSON.stringify(parameters)}`;
    if (!this.kindNumbers.has(key))
      this.kindNumbers.set(key, this.kinds.push({ type, parameters, place: this.builder.place }) - 1);
    return this.kindNumbers.get(key) as number;
  }

  /** Starts an instance at the builder's place, and returns where its record is. `label` is -1 for none. */
  addInstance(kind: number, label: number): number {
    const { instances, builder } = this;
    this.current = instances.length;
    instances.push(kind);
    instances.push(label);
    instances.push(builder.line);
    instances.push(builder.block);
    instances.push(this.current + Field.Connections);
    return this.current;
  }

  /** Connects a pin of the last instance. A signed value is recorded with a negative width. */
  connect(word: number, nets: ArrayLike<Net>, width = nets.length, signed = false): void {
    const { instances } = this;
    instances.push(word);
    instances.push(signed ? -width : width);
    for (let bit = 0; bit < width; bit++) instances.push(nets[bit]);
    instances.items[this.current + Field.End] = instances.length;
  }

  setKind(record: number, kind: number): void {
    this.instances.items[record + Field.Kind] = kind;
  }

  kindAt(record: number): Kind {
    return this.kinds[this.instances.items[record + Field.Kind]];
  }

  /** How many instances there are of each kind. */
  countKinds(): Int32Array {
    const { items, length } = this.instances;
    const counts = new Int32Array(this.kinds.length);
    for (let at = 0; at < length; at = items[at + Field.End]) counts[items[at + Field.Kind]]++;
    return counts;
  }
}
