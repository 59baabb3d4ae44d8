import { PipelineBuilder } from "@careset/pipeline";
import { COMPARINGS, checkCertificateStage } from "@careset/verify/stages";
import { stageOutcome } from "../outcome.ts";
import { choice, defineCommand, pluginFlag, runBuilt, workFlags } from "./command.ts";
import { addDesigns, problemFlags } from "./problem-flags.ts";

export const checkCertificateCommand = defineCommand<{ folder: string; spec: string; impl: string }>()({
  usage: "check-certificate <folder> <spec> <impl>",
  summary: "Check that a certificate proves that a circuit meets its specification",
  operands: { folder: "What 'verify --certificate' wrote", spec: "The specification", impl: "The circuit" },
  flags: {
    ...problemFlags,
    compare: choice("comparison", "Accepted as for 'verify'; the certificate says what was compared", COMPARINGS),
    ...workFlags,
    ...pluginFlag,
  },
  examples: [["check-certificate proof rtl.v gates.v -l cells.lib", "Give the flags that 'verify' was given"]],
  async run(args, session) {
    const builder = new PipelineBuilder();
    const { designs, shape } = addDesigns(builder, args);
    builder.add("check", checkCertificateStage, designs, { ...shape, folder: args.folder });
    return stageOutcome(await runBuilt(builder, args, session), "check");
  },
});
