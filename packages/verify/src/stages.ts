import { definePlugin } from "@careset/pipeline";
import { analysisStages } from "./stages/analysis.ts";
import { blocksReader, plaCircuitReader } from "./stages/blocks.ts";
import { engineStages } from "./stages/engines.ts";
import { checkCertificateStage, pairStage, readSpecStage, verdictStage, verifyStage } from "./stages/main.ts";
import { repairStage } from "./stages/repair.ts";

export { COMPARINGS, METHODS } from "./methods.ts";
export { generateNetlistStage, generateSpecStage } from "./stages/analysis.ts";
export { problemType, specType, verdictType } from "./stages/types.ts";
export { checkCertificateStage, readSpecStage, repairStage, verifyStage };

export const verifyPlugin = definePlugin({
  name: "verify",
  stages: [
    readSpecStage,
    verifyStage,
    checkCertificateStage,
    pairStage,
    ...engineStages,
    verdictStage,
    repairStage,
    ...analysisStages,
  ],
  readers: [blocksReader, plaCircuitReader],
});
