import { decode, InputError, isInputError, readIfThere, type Source } from "@careset/core";
import { builtInModel, type CellLibrary, type Kind, type Model } from "@careset/netlist/hierarchy";
import type { CellSource } from "./cell-source.ts";
import { readGenlib } from "./genlib.ts";
import { readLiberty } from "./liberty/cells.ts";
import { bitsOf } from "./verilog/constant.ts";
import { type Definition, type FileOptions, once, readDefinitions, type VerilogFile } from "./verilog/definitions.ts";
import { type Macros, verilogBytes } from "./verilog/tokens.ts";

export interface LibraryOptions extends FileOptions {
  readonly define?: Readonly<Record<string, string | number>>;
  /** Liberty or genlib files, or Verilog files whose modules are cells and never the top. */
  readonly libraries?: readonly Source[];
  /** Folders in which a module that is nowhere else is looked for, in the file of its name. */
  readonly moduleFolders?: readonly string[];
  readonly extensions?: readonly string[];
}

export function formatOfLibrary({ file, bytes }: Source): "liberty" | "genlib" | "verilog" {
  if (/\.s?v(\.gz)?$/i.test(file)) return "verilog";
  const head = decode(verilogBytes({ file, bytes: bytes.subarray(0, 1 << 16) })).replace(
    /\/\*[\s\S]*?\*\/|(\/\/|#).*/g,
    "",
  );
  if (/\.genlib(\.gz)?$/i.test(file) || /^\s*(GATE|LATCH)\s/.test(head)) return "genlib";
  return /\.lib(erty)?(\.gz)?$/i.test(file) || /^\s*library\s*\(/.test(head) ? "liberty" : "verilog";
}

/** The cells of several libraries. Of two with one name the first counts, unless it is an empty shell. */
export class Library implements CellLibrary {
  /** As Yosys defines them, so that both readers see the same text. */
  readonly macros: Macros = new Map([
    ["YOSYS", { text: "1" }],
    ["SYNTHESIS", { text: "1" }],
  ]);
  readonly verilogFiles: (VerilogFile & { source: Source })[] = [];
  private readonly entries = new Map<string, (CellSource | Definition)[]>();
  private readonly sought = new Set<string>();
  private readonly builtIns = new Map<string, Model | undefined>();

  constructor(private readonly options: LibraryOptions) {
    for (const [name, value] of Object.entries(options.define ?? {})) this.macros.set(name, { text: `${value}` });
    for (const source of options.libraries ?? []) {
      const format = formatOfLibrary(source);
      if (source.bytes.every((byte) => byte <= 32)) throw new InputError("the file is empty", { file: source.file });
      if (format === "verilog") this.addVerilog(source);
      else {
        for (const [name, { model, outline }] of format === "liberty" ? readLiberty(source) : readGenlib(source))
          this.add(name, { model: once(model), outline });
      }
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  /** The entry that counts. One without `model` is behavioural Verilog. */
  find(type: string): CellSource | Definition | undefined {
    if (!this.entries.has(type)) this.searchFolders(type);
    const entries = this.entries.get(type) ?? [];
    const isShell = ({ model }: CellSource | Definition): boolean => {
      try {
        return model !== undefined && (model().opaque !== undefined || model().builder.refusals.size > 0);
      } catch (error) {
        if (isInputError(error)) return true;
        throw error;
      }
    };
    return entries.length > 1 ? (entries.find((entry) => !isShell(entry)) ?? entries[0]) : entries[0];
  }

  outline(type: string): Model | undefined {
    const entry = this.find(type);
    return entry && "outline" in entry ? entry.outline() : entry?.model?.();
  }

  resolve(kind: Kind): Model | undefined {
    if (kind.type[0] === "$") {
      const key = JSON.stringify([kind.type, kind.parameters]);
      if (!this.builtIns.has(key)) this.builtIns.set(key, builtInModel(kind, bitsOf));
      if (this.builtIns.get(key)) return this.builtIns.get(key);
    }
    const entry = this.find(kind.type);
    if (entry && !entry.model)
      throw new InputError(`'${kind.type}' is behavioural Verilog, which only a Verilog design can use`, kind.place);
    return withoutParameters(entry?.model?.(), kind);
  }

  private add(name: string, entry: CellSource | Definition): void {
    if (!this.entries.get(name)?.push(entry)) this.entries.set(name, [entry]);
  }

  private addVerilog(source: Source): void {
    const file = readDefinitions(source, this.macros, this.options, true);
    this.verilogFiles.push({ ...file, source });
    for (const definition of file.definitions) this.add(definition.name, definition);
  }

  private searchFolders(type: string): void {
    const { files, moduleFolders = [], extensions = [] } = this.options;
    if (this.sought.has(type) || !/^\w[\w$]*$/.test(type)) return;
    this.sought.add(type);
    for (const folder of moduleFolders) {
      for (const extension of extensions.length > 0 ? extensions : [".v", ".sv"]) {
        const source = readIfThere(files, `${folder}/${type}${extension}`);
        if (source && !this.entries.has(type)) this.addVerilog(source);
      }
    }
  }
}

/** A structural module or a library cell has no parameters, so one that is set would be lost. A primitive's are delays. */
export function withoutParameters(model: Model | undefined, { type, parameters, place }: Kind): Model | undefined {
  const [name] = Object.keys(parameters);
  if (!model || name === undefined || model.isPrimitive || model.opaque) return model;
  throw new InputError(`'${type}' has no parameter${/^\d/.test(name) ? "s" : ` '${name}'`}`, place);
}
