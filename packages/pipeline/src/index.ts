export { PipelineBuilder, type Wire } from "./builder.ts";
export { type PipelineConfig, readConfig, type SolverChoice, type StageConfig } from "./config.ts";
export { documentOf, type JsonDocument, parseDocument } from "./document.ts";
export { runErrand } from "./errand.ts";
export { fileType, type WrittenFile, writesFile } from "./file-type.ts";
export { optionsSchema, pipelineSchema } from "./json-schema.ts";
export { type Combination, combinationsOf, withCombination } from "./matrix.ts";
export { option } from "./option.ts";
export { chooseExecutor } from "./plan.ts";
export {
  defineExecutor,
  definePlugin,
  defineReader,
  defineStage,
  defineType,
  optional,
  type Plugin,
  type PortType,
  type Reader,
  type SolverPlugin,
  type Stage,
  type StageContext,
  type StageRun,
  type Status,
  type Summary,
} from "./plugin.ts";
export { Registry } from "./registry.ts";
export {
  type Errand,
  filesWrittenBy,
  type Host,
  loadRegistry,
  type PipelineRun,
  type RunSettings,
  runDocument,
} from "./runner.ts";
export { asExpected, worstStatus } from "./status.ts";
export { Faults } from "./validate.ts";
