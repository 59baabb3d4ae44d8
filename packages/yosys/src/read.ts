import { decode, InputError, isInputError, listOf, type Source, sourceOf, textOf, unknownName } from "@careset/core";
import { type Definition, Design } from "@careset/gate-level";
import type { Netlist } from "@careset/netlist";
import { type Kind, type Model, supplyLevelOf } from "@careset/netlist/hierarchy";
import {
  checkOptions,
  hierarchyCommand,
  parameterText,
  plainTop,
  type VerilogOptions,
  withFiles,
} from "./elaborate.ts";
import { importModule, isImportable } from "./import-module.ts";
import { isSet, type Module, parseModules, withWrittenTypes } from "./json-model.ts";
import { LibraryView } from "./library-view.ts";
import { CHECK_SIZE, Sandbox, withoutComments } from "./sandbox.ts";
import { CELL_HOLDER, CHECK_PORTS, mentionsTristates, toGates } from "./script.ts";

/** What each netlist was read from, by its gates, so that synthesis can start from the RTL. */
export const origins = new WeakMap<
  Netlist["gates"],
  { sources: readonly Source[]; options: VerilogOptions; top?: string }
>();

function topOf(modules: Record<string, Module>, file: string, given?: string): string {
  const names = Object.keys(modules);
  if (given !== undefined && !names.includes(given))
    throw new InputError(unknownName("module", given, names), { file });
  const used = new Set(
    Object.values(modules).flatMap(({ cells = {} }) => Object.values(cells).map(({ type }) => type)),
  );
  const marked = names.filter((name) => isSet(modules[name].attributes?.top));
  const roots =
    marked.length > 0 ? marked : names.filter((name) => !used.has(name) && !isSet(modules[name].attributes?.blackbox));
  if (given === undefined && roots.length !== 1) {
    throw new InputError(
      roots.length === 0
        ? "there is no top module"
        : `any of ${listOf(roots)} could be the top module; choose one with --top`,
      { file },
    );
  }
  const top = given ?? roots[0];
  if (isSet(modules[top].attributes?.blackbox))
    throw new InputError(`the top module '${top}' is empty, or a black box`, { file });
  return top;
}

type Modules = Record<string, Module>;

async function gatesOf(
  sandbox: Sandbox,
  commands: readonly string[],
  file: string,
  keepsCells = false,
): Promise<Modules> {
  const hasTristates = Object.values(sandbox.contents).some((text) => mentionsTristates(withoutComments(text)));
  const script = [...commands, ...CHECK_PORTS, ...CHECK_SIZE, ...toGates({ hasTristates, keepsCells })];
  return parseModules(decode(await sandbox.run([...script, "write_json gates.json"], "gates.json", file)), file);
}

/** Runs Yosys on the wanted part of a design. Returns its modules, and a way to turn one into a model. */
async function elaborate(
  design: Design,
  wanted: readonly Definition[],
  sources: readonly Source[],
  top: string | undefined,
  options: VerilogOptions,
) {
  const view = new LibraryView(design, wanted, options.blackBox);
  const sandbox = new Sandbox(options, (source) => view.rewrite(source));
  const shells = view.shellText ? [`read_verilog ${sandbox.addText("<library cells>", view.shellText)}`] : [];
  const all = [...design.library.verilogFiles.map(({ source }) => source), ...sources];
  const [{ file }] = sources;
  const modules = await withFiles(sandbox, all, options, top !== undefined, (reads) =>
    gatesOf(sandbox, [...shells, ...reads, hierarchyCommand(top, options)], file, top === CELL_HOLDER),
  );
  const placeOf = (reference: string) => sandbox.placeOf(reference);
  const modelOf = (key: string, name = key, home = file): Model =>
    importModule(name, withWrittenTypes(modules[key], modules, options.blackBox ?? []), home, {
      ...options,
      placeOf,
      isElaborated: true,
    });
  return { modules, modelOf };
}

/** Has Yosys turn each behavioural library cell into gates, once for each set of parameters. */
async function elaborateCells(design: Design, top: Model, options: VerilogOptions): Promise<void> {
  for (let kinds = design.unelaborated(top); kinds.length > 0; kinds = design.unelaborated(top)) {
    const instances = kinds.map(({ type, parameters }, at) => {
      const values = Object.entries(parameters).map(([name, value]) =>
        /^\d/.test(name) ? value : `.\\${name} (${value})`,
      );
      return `\\${type} ${values.length > 0 ? `#(${values.join(", ")}) ` : ""}c${at} ();\n`;
    });
    const holder = sourceOf(`module ${CELL_HOLDER}; ${instances.join("")}endmodule`, "<cells in use>");
    const wanted = design.reachable(kinds.map(({ type }) => type));
    const { modules, modelOf } = await elaborate(design, wanted, [holder], CELL_HOLDER, {
      ...options,
      parameters: {},
    }).catch((error) => {
      if (!isInputError(error) || error.place.file !== holder.file) throw error;
      throw new InputError(error.message, (kinds[(error.place.line ?? 1) - 1] ?? kinds[0]).place);
    });
    for (const [at, kind] of kinds.entries()) {
      const key = modules[CELL_HOLDER].cells?.[`c${at}`].type as string;
      const model = modelOf(key, kind.type, wanted.find(({ name }) => name === kind.type)?.place.file);
      model.isCell = model.builder.registers.length < 2 && model.pins.every(({ nets }) => nets.length <= 8);
      for (const [at, pin] of model.pins.entries())
        if (pin.direction !== "output" && pin.nets.length === 1)
          model.pins[at] = { ...pin, supply: supplyLevelOf(pin.name) };
      design.supply(kind, model);
    }
  }
}

/** What Yosys left as a black box, and neither we nor a library can look into, is known by its ports. */
function supplyShells(design: Design, top: Model, modules: Modules, modelOf: (name: string) => Model): void {
  const isShell = ({ type }: Kind): boolean => Object.hasOwn(modules, type) && !design.entryOf(type)?.model;
  const isElsewhere = ({ type }: Kind): boolean => !design.own.has(type) && design.library.find(type) !== undefined;
  for (const kind of top.kinds) if (isShell(kind) && !isElsewhere(kind)) design.supply(kind, modelOf(kind.type));
}

/** Reads Verilog, or the SystemVerilog that Yosys knows, as flat gates. Each x in it stays an x. */
export async function readVerilog(sources: readonly Source[], options: VerilogOptions = {}): Promise<Netlist> {
  checkOptions(options);
  const [{ file }] = sources;
  const design = new Design(sources, options);
  const overrides = Object.entries(options.parameters ?? {});
  let top = design.structuralTop();
  const reader = top ? "gate-level" : "yosys";
  for (const [name] of top ? overrides.splice(0) : [])
    options.warn?.(`'${top?.name}' is a netlist, so it has no parameter '${name}' to set`, top?.place);
  if (!top) {
    const name = plainTop(design.top, options.top !== undefined);
    const { modules, modelOf } = await elaborate(design, design.reachable(), sources, name, options);
    top = modelOf(topOf(modules, file));
    supplyShells(design, top, modules, modelOf);
  }
  await elaborateCells(design, top, options);
  const values = overrides.map(([name, value]) => `.${name}(${parameterText(value)})`);
  const netlist = design.link(top, { parameters: values.length > 0 ? `#(${values.join(", ")})` : undefined });
  origins.set(netlist.gates, {
    sources,
    options: overrides.length > 0 ? options : { ...options, parameters: {} },
    top: top.name,
  });
  return { ...netlist, reader };
}

/** Reads what Yosys's `write_json` wrote. Yosys is loaded only if the design has hierarchy or cells of several bits. */
export async function readYosysJson(source: Source, options: VerilogOptions = {}): Promise<Netlist> {
  const { file } = source;
  let modules = parseModules(textOf(source), file);
  const name = topOf(modules, file, options.top);
  const isLeft = (type: string): boolean =>
    !type.startsWith("$") &&
    (!Object.hasOwn(modules, type) || isSet(modules[type].attributes?.blackbox) || !!options.blackBox?.includes(type));
  if (!Object.values(modules[name].cells ?? {}).every((cell) => isImportable(cell) || isLeft(cell.type))) {
    const sandbox = new Sandbox(options);
    const marked = Object.entries(modules).map(([key, entry]) => [
      key,
      { ...entry, attributes: { ...entry.attributes, top: Number(key === name), blackbox: Number(isLeft(key)) } },
    ]);
    const read = `read_json ${sandbox.addText(file, JSON.stringify({ modules: Object.fromEntries(marked) }))}`;
    modules = await gatesOf(sandbox, [read, "hierarchy"], file);
  }
  const placeOf = (reference: string) => {
    const [, path, line] = /^(?!\/share\/|__file)(.+):(\d+)/.exec(reference) ?? [];
    return path === undefined ? undefined : { file: path, line: Number(line) };
  };
  const modelOf = (key: string): Model => importModule(key, modules[key], file, { ...options, placeOf });
  const [top, design] = [modelOf(name), new Design([], options)];
  supplyShells(design, top, modules, modelOf);
  await elaborateCells(design, top, options);
  return design.link(top);
}
