export { alignAdders } from "./adders/align.ts";
export { Classes } from "./classes.ts";
export { LocalSolver } from "./local-solver.ts";
export { type SweepSettings, sweepGraph } from "./sweeper.ts";
