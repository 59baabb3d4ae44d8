export { searchBounded } from "./bounded.ts";
export { findLeaders } from "./correspondence.ts";
export { checkInvariant } from "./invariant.ts";
export { Pdr } from "./pdr.ts";
export { simulate } from "./simulation.ts";
export { exclusiveCubes, type Reduced, reduce, type System } from "./system.ts";
export { type Entrant, race, type Task, Workshop } from "./task.ts";
export { advance, type Run, type Sequence, type Signals, type Transition, Unroller } from "./unrolling.ts";
