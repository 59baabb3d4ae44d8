export { alignAdders } from "./adders/align.ts";
export { guideFor } from "./adders/guide.ts";
export { Classes } from "./classes.ts";
export { LocalSolver } from "./local-solver.ts";
export { type Graph, type SweepSettings, sweepGraph } from "./sweeper.ts";
export { type ProofLog, Transcript } from "./transcript.ts";
