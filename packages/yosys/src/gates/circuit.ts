import { checkLimit, type Deadline, limitsOf, type Place, type ReadOptions, Stopped } from "@careset/core";
import type { Caveat, Trigger } from "@careset/netlist";
import {
  type Bit,
  isSet,
  type Module,
  ONE,
  stringOf,
  type Values,
  type Wire,
  type Word,
  wordOf,
} from "../rtlil/model.ts";
import { Graph, isConstant, isDefinite, Op, rewriter } from "./graph.ts";

export interface ImportOptions extends ReadOptions {
  readonly deadline?: Deadline;
  /** Turns one of Yosys's source references into a place in the user's files. */
  readonly placeOf: (reference: string) => Place | undefined;
  /** Whether a name with dots is one escaped identifier, and no path through generate blocks. */
  readonly isEscaped?: (name: string) => boolean;
  /** A value is x where the promise of a pragma is broken, since synthesis may then do anything. */
  readonly obeysPragmas?: boolean;
  /** The module is the top or a library cell, so nothing needs the inner names of its ports. */
  readonly isOutermost?: boolean;
}

export interface Storage {
  readonly data: Bit;
  readonly trigger: Trigger;
  readonly clock?: Bit;
  readonly load?: { readonly active: Bit; readonly value: Bit };
}

/** A bit that the user has named, as `stem` and `index`. A word of a memory has its number in the stem. */
export interface Label {
  readonly stem: string;
  readonly index: string;
  readonly attributes: Values;
}

export function indexOf({ bits, offset, upto }: Wire, bit: number): string {
  return bits.length === 1 && offset === 0 ? "" : `[${offset + (upto ? bits.length - 1 - bit : bit)}]`;
}

/** A module while it is being turned into gates: what drives each bit of its wires. */
export class Circuit {
  readonly graph: Graph;
  readonly places: Place[];
  readonly labels = new Map<Bit, Label>();
  readonly drivers = new Map<Bit, Bit[]>();
  readonly initials = new Map<Bit, 0 | 1>();
  /** For the leaves that stand for a register's output, or for something that cannot be modelled. */
  readonly storages = new Map<Bit, Storage>();
  readonly refusals = new Map<Bit, string>();
  /** Where a simulator and synthesis may part; and the pragmas whose promise may be broken. */
  readonly caveats: Caveat[] = [];
  readonly promises: Caveat[] = [];
  /** Bits that need a net of their own although they have no name, since an instance may drive them. */
  readonly exposed = new Set<Bit>();
  /** The logic of a node, through the wires that Yosys made up. Call it only once all those have their drivers. */
  readonly resolved: (node: Bit) => Bit;
  /** The same through all wires. */
  readonly evaluated: (node: Bit) => Bit;
  private readonly wirePlaces = new WeakMap<Values, number>();

  constructor(
    readonly module: Module,
    file: string,
    readonly options: ImportOptions,
  ) {
    const { deadline } = options;
    this.places = [{ file }];
    this.graph = new Graph(module.bitCount, (count) => {
      checkLimit(limitsOf(options), "gates", count, this.place);
      if (deadline?.expired) throw new Stopped(deadline.reason ?? "timeout");
    });
    for (const wire of module.wires) {
      const { name, bits, attributes, isHidden, direction } = wire;
      const isNamed = direction !== undefined || !(isHidden || isSet(attributes.nosync));
      if (isNamed)
        for (const [at, bit] of bits.entries())
          this.labels.set(bit, { stem: name, index: indexOf(wire, at), attributes });
      if (attributes.init) this.initialize(bits, wordOf(attributes.init));
    }
    this.resolved = rewriter(this.graph, (bit) => (this.hasNet(bit) ? undefined : this.driverOf(bit)));
    this.evaluated = rewriter(this.graph, (bit) => this.driverOf(bit));
  }

  get place(): Place {
    return this.places[this.graph?.place ?? 0];
  }

  /** Gives the nodes that follow the line of some attributes, if they have one. Returns its number. */
  locate({ src }: Values): number {
    const found = stringOf(src)
      .split("|")
      .map(this.options.placeOf)
      .findLast((place) => place?.line);
    if (found) this.graph.place = this.places.push(found) - 1;
    return this.graph.place;
  }

  attributesOf(bit: Bit | undefined): Values {
    return this.labels.get(bit ?? ONE)?.attributes ?? {};
  }

  placeOfWire(bit: Bit): number {
    const attributes = this.attributesOf(bit);
    if (!this.wirePlaces.has(attributes)) this.wirePlaces.set(attributes, attributes.src ? this.locate(attributes) : 0);
    return this.wirePlaces.get(attributes) as number;
  }

  hasNet(bit: Bit): boolean {
    return this.labels.has(bit) || this.exposed.has(bit);
  }

  /** Nothing where there are none, or several. */
  driverOf(bit: Bit): Bit | undefined {
    const drivers = this.drivers.get(bit);
    return drivers?.length === 1 ? drivers[0] : undefined;
  }

  drive(bit: Bit, value: Bit): void {
    if (!isConstant(bit) && !this.drivers.get(bit)?.push(value)) this.drivers.set(bit, [value]);
  }

  assign(target: Word, value: Word): void {
    for (const [at, bit] of target.entries()) this.drive(bit, value[at]);
  }

  initialize(target: Word, value: Word): void {
    for (const [at, bit] of target.entries()) if (isDefinite(value[at])) this.initials.set(bit, value[at] as 0 | 1);
  }

  store(bit: Bit, storage: Storage): void {
    const output = this.graph.leaf();
    this.storages.set(output, storage);
    this.drive(bit, output);
  }

  /** A value that is an error only if a check depends on it. */
  refusal(reason: string): Bit {
    const leaf = this.graph.leaf();
    this.refusals.set(leaf, reason);
    return leaf;
  }

  note(message: string, list = this.caveats): void {
    list.push({ message, ...this.place });
  }

  /** What a bit repeats through wires and inverters, and whether it is turned round. */
  sourceOf(bit: Bit): [source: Bit, flip: number] {
    const { graph } = this;
    let [source, flip] = [bit, 0];
    for (const seen = new Set<Bit>(); !seen.has(source); ) {
      seen.add(source);
      const op = graph.opOf(source);
      const next = op === Op.Not ? graph.operandsOf(source)[0] : this.driverOf(source);
      if (next === undefined || graph.opOf(next) > Op.Not) break;
      [source, flip] = [next, flip ^ Number(op === Op.Not)];
    }
    return [source, flip];
  }

  /** Returns a function that rebuilds resolved logic with one bit at a level. */
  assuming(bit: Bit, level: Bit): (node: Bit) => Bit {
    const [wanted, turned] = this.sourceOf(bit);
    return rewriter(this.graph, (leaf) => {
      const [source, flip] = this.sourceOf(leaf);
      return source === wanted ? Number(level === ONE) ^ turned ^ flip : undefined;
    });
  }
}
