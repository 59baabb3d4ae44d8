import type { Net } from "../netlist.ts";
import { verilogIdentifier } from "../write/verilog-names.ts";
import { Field, type Kind, type Model, POSITIONAL } from "./model.ts";

/** What an instance has on one of its pins, in nets of the flat circuit. */
export interface Connection {
  /** The pin's name, or its position. */
  readonly pin: string | number;
  readonly nets: readonly Net[];
  readonly signed: boolean;
}

/** One place in the expanded hierarchy. Its names are worked out only when they are asked for. */
export class Instance {
  /** Where the images of the model's nets start in the expansion's stack; -1 for the top, which is its own image. */
  base = -1;
  /** The record of the next instance to expand within it. */
  next = 0;
  /** The flat block of the model's first one. Within a cell, the block and line of the cell's instance. */
  block = 0;
  line = 0;
  /** The outermost cell that it is, or is part of. */
  cell: Instance | undefined;
  /** Of such a cell, if it holds a register: the flat nets of its output pins. */
  outputs: { readonly pin: string; readonly net: Net }[] | undefined;
  private knownPath: string | undefined;

  constructor(
    readonly model: Model | undefined,
    readonly parent?: Instance,
    readonly record = 0,
  ) {}

  private get holder(): Model {
    return this.parent?.model as Model;
  }

  get kind(): Kind {
    return this.holder.kindAt(this.record);
  }

  get label(): string {
    const label = this.holder.instances.items[this.record + Field.Label];
    return label < 0 ? this.kind.type : this.holder.labels.text(label);
  }

  path(separator: string): string {
    if (!this.parent) return "";
    this.knownPath ??= this.parent.parent ? `${this.parent.path(separator)}${separator}${this.label}` : this.label;
    return this.knownPath;
  }

  /** With a dot at its end, unless it is the top's. */
  get verilogPrefix(): string {
    if (!this.parent) return "";
    return `${this.parent.verilogPrefix}${this.holder.paths.get(this.label) ?? verilogIdentifier(this.label)}.`;
  }

  connections(imageOf: (net: Net) => Net): Connection[] {
    const { items } = this.holder.instances;
    const found: Connection[] = [];
    for (let at = this.record + Field.Connections; at < items[this.record + Field.End]; ) {
      const [word, width] = [items[at++], items[at++]];
      const nets = [...items.subarray(at, at + Math.abs(width))].map(imageOf);
      found.push({ pin: word === POSITIONAL ? found.length : this.holder.words.text(word), nets, signed: width < 0 });
      at += nets.length;
    }
    return found;
  }
}
