import { InputError, listOf, type Source, textBytes, unknownName } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { type Kind, link, type Model } from "@careset/netlist/hierarchy";
import type { CellSource } from "./cell-source.ts";
import { Library, type LibraryOptions, withoutParameters } from "./library.ts";
import { bitsOf } from "./verilog/constant.ts";
import { type Definition, readDefinitions } from "./verilog/definitions.ts";

export interface DesignOptions extends LibraryOptions {
  /** Without it, the one module that no other instantiates. */
  readonly top?: string;
}

const keyOf = ({ type, parameters }: Kind): string => JSON.stringify([type, parameters]);

/** The Verilog files of one side, with its libraries. A library never replaces a module that the files define. */
export class Design {
  readonly own = new Map<string, Definition>();
  private hasOtherItems = false;
  /** Behavioural cells that an elaborator has turned into gates. */
  private readonly elaborated = new Map<string, Model>();

  constructor(
    private readonly sources: readonly Source[],
    private readonly options: DesignOptions,
    readonly library = new Library(options),
  ) {
    for (const source of new Map(sources.map((named) => [named.file, named])).values()) {
      // An included file may be empty, but this throws if a named one is.
      if (source.bytes.every((byte) => byte <= 32)) textBytes(source);
      const { definitions, hasOtherItems } = readDefinitions(source, this.library.macros, options, false);
      this.hasOtherItems ||= hasOtherItems;
      for (const definition of definitions) {
        const { name, place } = definition;
        const twin = this.own.get(name)?.place;
        if (
          twin &&
          (twin.file !== place.file ||
            twin.line !== place.line ||
            definition.span?.[0] !== this.own.get(name)?.span?.[0])
        )
          throw new InputError(
            `module '${name}' is defined twice; the first is on line ${twin.line} of ${twin.file}`,
            place,
          );
        this.own.set(name, definition);
      }
    }
  }

  /** The name of the top module; nothing where the text does not tell. */
  get top(): string | undefined {
    const { own, options } = this;
    const { top, blackBox } = options;
    const { file } = this.sources[0];
    if (top !== undefined) {
      if (own.has(top) || this.hasOtherItems || this.library.find(top)) return top;
      throw new InputError(unknownName("module", top, [...own.keys()]), { file });
    }
    const modules = [...own.values()].filter(({ isPrimitive }) => !isPrimitive);
    if (modules.length === 0 && !this.hasOtherItems) throw new InputError("the file has no module", { file });
    const used = new Set(modules.flatMap(({ name, uses }) => [...uses].filter((type) => type !== name)));
    const roots = modules.map(({ name }) => name).filter((name) => !used.has(name) && !blackBox?.includes(name));
    if (roots.length > 1)
      throw new InputError(`any of ${listOf(roots)} could be the top module; choose one with --top`, { file });
    return roots[0] ?? (this.hasOtherItems ? undefined : modules[0].name);
  }

  /** What a name means. An empty module only declares the ports of a cell, as netlists do for tools that need that. */
  entryOf(type: string): CellSource | Definition | undefined {
    const own = this.own.get(type);
    return own && !own.isEmpty ? own : (this.library.find(type) ?? own);
  }

  outline(type: string): Model | undefined {
    const entry = this.entryOf(type);
    return entry && "outline" in entry ? entry.outline() : entry?.model?.();
  }

  /** The definitions that some modules, or else the top, may reach in the design and in Verilog libraries. */
  reachable(roots?: readonly string[]): Definition[] {
    const top = roots ? undefined : this.top;
    const names = new Set(roots ?? (top === undefined ? this.own.keys() : [top]));
    const found: Definition[] = [];
    for (const name of names) {
      const entry = this.entryOf(name);
      if (!entry || !("uses" in entry)) continue;
      if (entry.fault) throw entry.fault;
      found.push(entry);
      for (const type of entry.uses) names.add(type);
    }
    return found;
  }

  /** The top as gates and instances, if all of the design's own modules below it are structural. */
  structuralTop(): Model | undefined {
    const { top, own } = this;
    const reached = this.reachable().filter((definition) => own.get(definition.name) === definition);
    if (top === undefined || this.hasOtherItems || reached.some(({ model }) => !model)) return undefined;
    const model = (own.get(top) ?? this.library.find(top))?.model?.();
    if (model?.opaque) throw new InputError(`the top module '${top}' is empty, or a black box`, model.place);
    return model;
  }

  /** The behavioural cells below a model that have yet to be elaborated, once for each set of parameters. */
  unelaborated(top: Model): Kind[] {
    const missing = new Map<string, Kind>();
    const models = new Set([top]);
    for (const model of models) {
      const counts = model.countKinds();
      for (const kind of model.kinds.filter((_, at) => counts[at] > 0)) {
        const entry = this.entryOf(kind.type);
        const isMissing = entry && !entry.model && !/^\$_/.test(kind.type) && !this.elaborated.has(keyOf(kind));
        const inner = isMissing ? undefined : this.resolve(kind);
        if (isMissing) missing.set(keyOf(kind), kind);
        else if (inner) models.add(inner);
      }
    }
    return [...missing.values()];
  }

  supply(kind: Kind, model: Model): void {
    this.elaborated.set(keyOf(kind), model);
  }

  link(top: Model, verilog?: { readonly parameters?: string }): Netlist {
    const netlist = link(top, { ...this.options, verilog, resolve: (kind) => this.resolve(kind) });
    const plain = (literal: string): string => {
      const bits = bitsOf(literal.replace(/^-(\d+)$/, (_, size) => `32'd${-Number(size) >>> 0}`)) ?? "";
      return /^[01]+$/.test(bits) ? `${BigInt(`0b${bits}`)}` : bits || literal;
    };
    // Tools write one value in many ways, and the two sides' values are to be compared.
    const boxes = netlist.boxes?.map((box) => ({
      ...box,
      parameters: Object.fromEntries(Object.entries(box.parameters).map(([name, value]) => [name, plain(value)])),
    }));
    return boxes ? { ...netlist, boxes } : netlist;
  }

  private resolve(kind: Kind): Model | undefined {
    const { type } = kind;
    const elaborated = this.elaborated.get(keyOf(kind));
    if (elaborated || this.options.blackBox?.includes(type)) return elaborated ?? this.outline(type);
    const own = this.own.get(type);
    return own && own === this.entryOf(type) ? withoutParameters(own.model?.(), kind) : this.library.resolve(kind);
  }
}
