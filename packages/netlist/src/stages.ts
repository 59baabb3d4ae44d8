import { InputError, type Source } from "@careset/core";
import {
  definePlugin,
  defineReader,
  defineStage,
  defineType,
  fileType,
  option,
  type PortType,
  type StageContext,
  writesFile,
} from "@careset/pipeline";
import type { CellLibrary } from "./hierarchy/model.ts";
import { gateCount, type Netlist } from "./netlist.ts";
import { formatOfFile, NETLIST_FORMATS } from "./write/formats.ts";

export { formatOfFile, NETLIST_FORMATS };

export function summarizeNetlist(netlist: Netlist) {
  const { file, name, inputs, outputs, registers, reader, readBy, caveats, dropped } = netlist;
  return {
    file,
    name,
    inputs: inputs.length,
    outputs: outputs.length,
    gates: gateCount(netlist),
    registers: registers.length,
    reader,
    readBy,
    caveats,
    dropped,
  };
}

export const netlistType = defineType<Netlist>({ name: "netlist", summarize: summarizeNetlist });

export const cellsType = defineType<CellLibrary>({ name: "cell library", summarize: () => ({}) });

/** The options of every stage that reads a design. Each reader takes those that mean something in its format. */
export const designOptions = () =>
  option.object({
    file: option.oneOrMore("The file, a file list (`.f`), or for Verilog several. `-` is standard input."),
    format: option.optionalText("The reader to use, where neither the extension nor the content tells."),
    top: option.optionalText("The top model or module."),
    library: option.texts("Liberty or genlib libraries, or further Verilog files with modules or cells."),
    include: option.texts("For Verilog: folders with included files."),
    define: option.values("For Verilog: macros."),
    parameters: option.values("For Verilog: parameters of the top module, as expressions."),
    sharedParameters: option.flag("The parameters are for both designs of a `verify`, and need only be in one."),
    yosys: option.optionalText("The Yosys that reads RTL: the path of a program, `yowasp` or `yowasp-next`."),
    blackBox: option.texts("Modules to cut out: their inputs become outputs, and their outputs inputs."),
    tie: option.values("Inputs to hold at 0 or 1."),
  });

type Parsed = ReturnType<ReturnType<typeof designOptions>["parse"]>;
export type DesignOptions = Omit<Parsed, "sharedParameters"> & Partial<Pick<Parsed, "sharedParameters">>;

export function designPaths({ file, library = [] }: DesignOptions): { reads: string[] } {
  return { reads: [file, library].flat() };
}

/** What a reader gets: the options, with file lists expanded and libraries read. */
export interface DesignSettings extends Partial<DesignOptions> {
  readonly libraries?: readonly Source[];
  readonly moduleFolders?: readonly string[];
  readonly extensions?: readonly string[];
}

export async function readDesign<T>(type: PortType<T>, options: DesignOptions, context: StageContext): Promise<T> {
  const { isFileList, readFileList } = await import("./file-list.ts");
  const { files, warn } = context;
  const listOf = (path: string) => (isFileList(path) ? readFileList(path, files, warn) : undefined);
  const paths = [options.file].flat();
  const own = paths.map(listOf);
  const lent = (options.library ?? []).map(listOf);
  const lists = [...own, ...lent].flatMap((list) => list ?? []);
  const sources = paths.flatMap((path, at) => own[at]?.sources ?? files.read(path));
  const listName = own[0] && files.read(paths[0]).file;
  if (sources.length === 0) throw new InputError("the list names no file of a design", { file: listName });
  const settings: DesignSettings = {
    ...options,
    top: options.top ?? own.findLast((list) => list?.top)?.top,
    include: [...(options.include ?? []), ...lists.flatMap(({ include }) => include)],
    define: Object.assign({}, ...lists.map(({ define }) => define), options.define),
    moduleFolders: lists.flatMap(({ moduleFolders }) => moduleFolders),
    extensions: lists.flatMap(({ extensions }) => extensions),
    libraries: [
      ...lists.flatMap(({ libraries }) => libraries),
      ...(options.library ?? []).flatMap((path, at) => lent[at]?.sources ?? files.read(path)),
    ],
  };
  const design = await context.read(type, sources, { format: options.format, settings });
  const isNetlist = (value: unknown): value is Netlist => (value as Netlist).form === "netlist";
  if (!isNetlist(design)) {
    if (options.tie)
      throw new InputError("only a circuit can be tied here; give 'tie' to the verify stage", {
        file: sources[0].file,
      });
    return design;
  }
  const named = listName ? { ...design, file: listName } : design;
  if (!options.tie) return named;
  const { holdInputs, levelsOf } = await import("./ties.ts");
  const { tie } = options;
  const tied = (netlist: Netlist): Netlist =>
    holdInputs(netlist, levelsOf(tie, [netlist.inputs.map(({ name }) => name)], named.file)[0]);
  const view = named.synthesisView;
  return { ...tied(named), synthesisView: view && { ...view, netlist: tied(view.netlist) } } as T;
}

export const readNetlistStage = defineStage({
  name: "read-netlist",
  summary: "Read a circuit in any known format.",
  inputs: {},
  output: netlistType,
  options: designOptions,
  paths: designPaths,
  run: (_, options, context) => readDesign(netlistType, options, context),
});

const blifReader = defineReader({
  name: "blif",
  summary: "Berkeley BLIF, with hierarchy, latches, .exdc and Yosys's dialect.",
  extensions: [".blif", ".eblif"],
  output: netlistType,
  recognizes: (head) => /^[ \t]*\.(names|latch|subckt|gate|inputs)\s/im.test(head),
  async read([source], context, settings: DesignSettings) {
    const { top, blackBox, libraries = [] } = settings;
    const cells =
      libraries.length > 0 ? await context.read(cellsType, libraries, { format: "cells", settings }) : undefined;
    return (await import("./blif/read.ts")).readBlif(source, { ...context, top, blackBox, cells });
  },
});

const benchReader = defineReader({
  name: "bench",
  summary: "ISCAS BENCH, with ABC's look-up tables and constants.",
  extensions: [".bench"],
  output: netlistType,
  recognizes: (head) => /^[ \t]*(input|output)[ \t]*\([^;#\n]*\)[ \t]*(#.*)?$/im.test(head),
  read: async ([source], context) => (await import("./bench.ts")).readBench(source, context),
});

const aigerReader = defineReader({
  name: "aiger",
  summary: "AIGER 1.9, in ASCII or binary.",
  extensions: [".aig", ".aag"],
  output: netlistType,
  recognizes: (head) => /^\s*a[ai]g\s+\d+\s+\d/i.test(head),
  read: async ([source], context) => (await import("./aiger.ts")).readAiger(source, context),
});

const kissReader = defineReader({
  name: "kiss2",
  givesWay: true,
  summary: "A KISS2 state table, which may leave transitions and outputs unspecified.",
  extensions: [".kiss2", ".kiss"],
  output: netlistType,
  recognizes: (head) => /^[ \t]*\.[sr][ \t]/im.test(head),
  read: async ([source], context) => (await import("./kiss/read.ts")).readKiss(source, context),
});

export const writeNetlistStage = defineStage({
  name: "write-netlist",
  summary: "Write a circuit as BLIF, BENCH, AIGER or structural Verilog.",
  inputs: { netlist: netlistType },
  output: fileType,
  options: () =>
    option.object({
      file: option.text("The file to write."),
      format: option.optionalChoice("Without it, the extension decides.", NETLIST_FORMATS),
    }),
  paths: writesFile,
  async run({ netlist }, { file, format = formatOfFile(file) }, { files, warn }) {
    return {
      file: files.write(file, (await import("./write/netlist.ts")).writeNetlist(netlist, format, warn)),
      format,
    };
  },
});

export const netlistPlugin = definePlugin({
  name: "netlist",
  stages: [readNetlistStage, writeNetlistStage],
  readers: [blifReader, benchReader, aigerReader, kissReader],
});
