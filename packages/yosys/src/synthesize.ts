import { InputError, type Source, sourceOf, textOf } from "@careset/core";
import { formatOfLibrary } from "@careset/gate-level";
import { type Netlist, writeVerilog } from "@careset/netlist";
import { chooseBackend } from "./backends/choose.ts";
import { Elaboration, plainTop, TOP_HOLDER, type VerilogOptions } from "./elaborate.ts";
import { origins, readVerilog } from "./read.ts";
import { Sandbox, step, type YosysOptions } from "./sandbox.ts";

export interface SynthesisOptions extends YosysOptions {
  /** Yosys commands to run on the elaborated design, in place of the usual synthesis. */
  readonly script?: readonly string[];
  /** A Liberty library to map to. A script finds it as `cells.lib`. */
  readonly liberty?: Source;
  /** The name that messages give the result. */
  readonly file?: string;
}

/** Without recoding, the registers pair and the proof is quickest. */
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
  const sandbox = new Sandbox(await chooseBackend(options.yosys ?? origin.options.yosys), {
    ...origin.options,
    deadline: options.deadline,
    warn: undefined,
  });
  const { libraries = [] } = origin.options;
  const inFormat = (format: string): Source[] => libraries.filter((library) => formatOfLibrary(library) === format);
  // What Yosys makes of these cells goes only into the result, which is there to be verified.
  const cells = inFormat("liberty").map(
    (library) => `read_liberty -ignore_miss_func -nooverwrite ${sandbox.addText(library.file, textOf(library))}`,
  );
  const top = plainTop(origin.top, false);
  const { parameters = {} } = origin.options;
  const unheld = [`delete ${TOP_HOLDER}`, "hierarchy -auto-top", `rename -top ${top}`];
  const rest = [
    ...(Object.keys(parameters).length > 0 ? unheld : []),
    "hierarchy -check",
    step("synthesizing"),
    ...script,
  ];
  if (liberty) sandbox.contents["cells.lib"] = textOf(liberty);
  const elaboration = new Elaboration(sandbox, [...inFormat("verilog"), ...origin.sources], origin.options);
  const verilog = await elaboration.run(top, parameters, "plain", (reads) =>
    sandbox.run([...cells, ...reads, ...rest, "write_verilog -noattr gates.v"], "gates.v", design.file),
  );
  const netlist = await readVerilog([sourceOf(verilog, file)], { ...options, libraries: liberty && [liberty] });
  // Without a file there is no Verilog that a testbench could be compiled with.
  return { netlist: options.file === undefined ? { ...netlist, verilog: undefined } : netlist, verilog };
}
