import type { Model } from "@careset/netlist/hierarchy";

/** A cell of a Liberty or genlib library, which is interpreted only when it is asked for. */
export interface CellSource {
  /** Throws if the cell cannot be modelled. */
  model(): Model;
  outline(): Model;
}
