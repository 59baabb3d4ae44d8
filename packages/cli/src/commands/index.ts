import { schemaCommand, solversCommand, stagesCommand } from "./catalogue.ts";
import { checkCertificateCommand } from "./check-certificate.ts";
import type { Command } from "./command.ts";
import { convertCommand } from "./convert.ts";
import { generateCommand } from "./generate.ts";
import { initCommand } from "./init.ts";
import { mergeCommand } from "./merge.ts";
import { consistencyCommand, orthogonalizeCommand } from "./orthogonalize.ts";
import { jobCommand, runCommand } from "./run.ts";
import { syncCommand } from "./sync.ts";
import { verifyCommand } from "./verify.ts";

export const commands: readonly Command[] = [
  verifyCommand,
  checkCertificateCommand,
  syncCommand,
  runCommand,
  mergeCommand,
  initCommand,
  convertCommand,
  consistencyCommand,
  orthogonalizeCommand,
  generateCommand,
  stagesCommand,
  solversCommand,
  schemaCommand,
  jobCommand,
];
