import { decode, InputError, type Source, sourceOf, textOf } from "@careset/core";
import { formatOfLibrary } from "@careset/gate-level";
import { type Netlist, writeVerilog } from "@careset/netlist";
import { hierarchyCommand, plainTop, type VerilogOptions, withFiles } from "./elaborate.ts";
import { origins, readVerilog } from "./read.ts";
import { Sandbox, type YosysOptions } from "./sandbox.ts";

export interface SynthesisOptions extends YosysOptions {
  /** Yosys commands to run on the elaborated design, in place of the usual synthesis. */
  readonly script?: readonly string[];
  /** A Liberty library to map to. A script finds it as `cells.lib`. */
  readonly liberty?: Source;
  /** The name that messages give the result. */
  readonly file?: string;
}

/** Recoding state machines would leave registers that cannot be paired. */
const USUAL = ["synth -flatten -nofsm"];
const MAPPING = ["dfflibmap -liberty cells.lib", "abc -liberty cells.lib", "opt_clean"];

/** Synthesizes a circuit with Yosys, from its own RTL where it has any, and reads the result back as a user's file would be. */
export async function synthesize(
  design: Netlist,
  options: SynthesisOptions = {},
): Promise<{ netlist: Netlist; verilog: string }> {
  const { liberty, file = "<synthesized>", script = [...USUAL, ...(liberty ? MAPPING : [])] } = options;
  if (liberty && formatOfLibrary(liberty) !== "liberty")
    throw new InputError("this is not a Liberty library", { file: liberty.file });
  const origin = origins.get(design.gates) ?? {
    sources: [sourceOf(writeVerilog(design).text, `${design.file} as Verilog`)],
    options: {} as VerilogOptions,
    top: undefined,
  };
  const sandbox = new Sandbox({ ...origin.options, deadline: options.deadline, warn: undefined });
  const { libraries = [] } = origin.options;
  const inFormat = (format: string): Source[] => libraries.filter((library) => formatOfLibrary(library) === format);
  // What Yosys makes of these cells goes only into the result, which is there to be verified.
  const cells = inFormat("liberty").map(
    (library) => `read_liberty -ignore_miss_func -nooverwrite ${sandbox.addText(library.file, textOf(library))}`,
  );
  const top = plainTop(origin.top, false);
  const commands = [
    ...cells,
    `${hierarchyCommand(top, origin.options)} -check`,
    ...script,
    "write_verilog -noattr gates.v",
  ];
  if (liberty) sandbox.contents["cells.lib"] = textOf(liberty);
  const verilog = await withFiles(
    sandbox,
    [...inFormat("verilog"), ...origin.sources],
    origin.options,
    top !== undefined,
    async (reads) => decode(await sandbox.run([...reads, ...commands], "gates.v", design.file)),
  );
  const netlist = await readVerilog([sourceOf(verilog, file)], { ...options, libraries: liberty && [liberty] });
  // Without a file there is no Verilog that a testbench could be compiled with.
  return { netlist: options.file === undefined ? { ...netlist, verilog: undefined } : netlist, verilog };
}
