import { InputError, listOf, unknownName } from "@careset/core";
import type { Design } from "@careset/gate-level";
import type { Caveat } from "@careset/netlist";
import type { Model } from "@careset/netlist/hierarchy";
import type { ImportOptions } from "./gates/circuit.ts";
import { importModule } from "./gates/import-module.ts";
import { isSet, type Module, writtenName } from "./rtlil/model.ts";

export type Modules = ReadonlyMap<string, Module>;

const isShell = (module: Module | undefined): boolean => isSet(module?.attributes.blackbox);

export function topOf(modules: Modules, file: string, given?: string): Module {
  const all = [...modules.values()];
  if (given !== undefined && !modules.has(given))
    throw new InputError(unknownName("module", given, [...modules.keys()]), { file });
  const used = new Set(all.flatMap(({ cells }) => cells.map(({ type }) => type)));
  const marked = all.filter(({ attributes }) => isSet(attributes.top));
  const roots = marked.length > 0 ? marked : all.filter((module) => !used.has(module.name) && !isShell(module));
  if (given === undefined && roots.length !== 1) {
    const names = listOf(roots.map(({ name }) => name));
    const message = `any of ${names} could be the top module; choose one with --top`;
    throw new InputError(roots.length === 0 ? "there is no top module" : message, { file });
  }
  return checkedTop(given === undefined ? roots[0] : (modules.get(given) as Module), file);
}

export function checkedTop(top: Module, file: string): Module {
  if (isShell(top)) throw new InputError(`the top module '${writtenName(top)}' is empty, or a black box`, { file });
  return top;
}

/** Turns a module and those below it into models, and supplies the design with the latter. */
export class Importer {
  readonly caveats: Caveat[] = [];
  readonly promises: Caveat[] = [];
  private readonly models = new Map<string, Model>();

  constructor(
    private readonly modules: Modules,
    private readonly design: Design,
    private readonly file: string,
    private readonly options: ImportOptions & { readonly blackBox?: readonly string[] },
  ) {}

  import(root: Module): Model {
    const { modules, design, models } = this;
    const top = this.modelOf(root, true);
    const pending = [top];
    for (const model of pending) {
      for (const kind of model.kinds) {
        const module = modules.get(kind.type);
        // What Yosys left as a black box, and neither we nor a library can look into, is known by its ports.
        const isElsewhere =
          design.entryOf(kind.type)?.model || (!design.own.has(kind.type) && design.library.find(kind.type));
        if (!module || (isShell(module) && isElsewhere)) continue;
        if (!models.has(kind.type)) models.set(kind.type, pending[pending.push(this.modelOf(module, false)) - 1]);
        design.supply(kind, models.get(kind.type) as Model);
      }
    }
    return top;
  }

  /** Yosys gives a module a new name for each set of parameters. The instances of black boxes get their own back. */
  private modelOf(module: Module, isOutermost: boolean): Model {
    const { modules, options } = this;
    const cells = module.cells.map((cell) => {
      const inner = modules.get(cell.type);
      const type = inner && writtenName(inner);
      const isBox = inner && type && type !== cell.type && options.blackBox?.includes(type);
      return isBox ? { ...cell, type, parameters: inner.parameters } : cell;
    });
    const { model, caveats, promises } = importModule({ ...module, cells }, this.file, { ...options, isOutermost });
    this.caveats.push(...caveats);
    this.promises.push(...promises);
    return model;
  }
}
