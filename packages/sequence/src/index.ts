export { checkSequence } from "./check-sequence.ts";
export { findEarliest } from "./earliest.ts";
export type {
  EarliestResult,
  HomingTable,
  SequenceCheck,
  SequenceResult,
  SequenceWithEvidence,
  Trace,
} from "./result.ts";
export { home, type SynchronizeOptions, synchronize } from "./synchronize.ts";
