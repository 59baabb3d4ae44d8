export { BitMatrix, lowestBit, popcount, TILE_ROWS, TILE_WORDS } from "./bit-matrix.ts";
export {
  Deadline,
  type Effort,
  OutOfMemory,
  type ProgressUpdate,
  Stopped,
  type StopReason,
  stopReasonOf,
} from "./deadline.ts";
export { formatPlace, InputError, isInputError, messageOf, type Place, type Warn } from "./errors.ts";
export type { Folder } from "./folder.ts";
export { grown, IntList, range } from "./int-list.ts";
export { checkLimit, DEFAULT_LIMITS, type Limits } from "./limits.ts";
export { Random } from "./random.ts";
export {
  decode,
  type Files,
  limitsOf,
  type ReadOptions,
  readIfThere,
  type Source,
  showByte,
  sourceOf,
  textBytes,
  textOf,
} from "./source.ts";
export { counted, didYouMean, listOf, unknownName, withArticle, withCommas } from "./wording.ts";
export { workClock } from "./work.ts";
