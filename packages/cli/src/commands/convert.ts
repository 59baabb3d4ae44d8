import { InputError } from "@careset/core";
import { NETLIST_FORMATS, readNetlistStage, writeNetlistStage } from "@careset/netlist/stages";
import { PipelineBuilder } from "@careset/pipeline";
import { writeCnfStage } from "@careset/sequence/stages";
import { filesOutcome } from "../outcome.ts";
import { choice, defineCommand, number, outputFlag, pluginFlag, runBuilt, workFlags } from "./command.ts";
import { designFlags, designFrom } from "./design-flags.ts";

export const convertCommand = defineCommand<{ circuit: string; target?: string }>()({
  usage: "convert <circuit> [target]",
  summary: "Write a circuit as BLIF, BENCH, AIGER, structural Verilog or a CNF in DIMACS",
  operands: { circuit: "The circuit, in any known format", target: "The file to write, if not given with -o" },
  flags: {
    output: {
      ...outputFlag("The file to write; its extension chooses the format").output,
      demandOption: false,
      conflicts: "target",
    },
    format: choice("format", "The format to write", [...NETLIST_FORMATS, "dimacs"]),
    cycles: number("cycles", "For DIMACS: unroll the circuit over this many cycles", 1),
    strike: number(
      "strike",
      "For DIMACS: in this many of the first cycles, strike out what an unknown start leaves X",
      0,
    ),
    ...designFlags,
    ...workFlags,
    ...pluginFlag,
  },
  examples: [
    ["convert core.v -o core.blif", "Flatten Verilog to BLIF"],
    ["convert mapped.v -l cells.lib -o mapped.aig", "Turn a mapped netlist into AIGER"],
    ["convert core.bench -o core.cnf --cycles 3", "Write the conventional CNF of three cycles"],
  ],
  async run(args, session) {
    const file = args.output ?? args.target;
    if (file === undefined) throw new InputError("name the file to write, as in -o out.blif");
    const builder = new PipelineBuilder();
    const netlist = builder.add("circuit", readNetlistStage, {}, designFrom(args.circuit, args));
    const { format, cycles, strike } = args;
    if (format === "dimacs" || (!format && /\.(cnf|dimacs)(\.gz)?$/i.test(file)))
      builder.add("written", writeCnfStage, { netlist }, { file, cycles, strike });
    else if ((cycles ?? strike) !== undefined) throw new InputError("--cycles and --strike go with a .cnf file");
    else builder.add("written", writeNetlistStage, { netlist }, { file, format });
    return filesOutcome(await runBuilt(builder, args, session));
  },
});
