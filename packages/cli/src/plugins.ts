import { gateLevelPlugin } from "@careset/gate-level/stages";
import { isfPlugin } from "@careset/isf/stages";
import { netlistPlugin } from "@careset/netlist/stages";
import type { Plugin } from "@careset/pipeline";
import { reportPlugin } from "@careset/report/stages";
import { cadicalPlugin } from "@careset/sat-cadical/stages";
import { externalPlugin } from "@careset/sat-external/stages";
import { minisatPlugin } from "@careset/sat-minisat/stages";
import { sequencePlugin } from "@careset/sequence/stages";
import { slurmPlugin } from "@careset/slurm/stages";
import { verifyPlugin } from "@careset/verify/stages";
import { yosysPlugin } from "@careset/yosys/stages";
import { localPlugin } from "./batch/local.ts";

/** The first solver here is the default. */
export const defaultPlugins: readonly Plugin[] = [
  netlistPlugin,
  gateLevelPlugin,
  yosysPlugin,
  isfPlugin,
  verifyPlugin,
  sequencePlugin,
  reportPlugin,
  cadicalPlugin,
  minisatPlugin,
  externalPlugin,
  localPlugin,
  slurmPlugin,
];
