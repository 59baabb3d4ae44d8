import { demandsAt, referTo } from "@careset/isf";
import type { Net, Netlist } from "@careset/netlist";
import type { Counterexample } from "../problem/result.ts";
import type { SystemSubject } from "../problem/subject.ts";

/** Reads a point, a vector over the inputs of a problem's graph, on the two designs as they were read. It uses no engine. */
export interface Examiner {
  readonly netlist: Netlist;
  /** What a check looks at: a net of the netlist, or a constant. */
  probeOf(check: number): { readonly net: Net } | { readonly constant: number };
  /** For each input of the netlist, its place in a point. */
  readonly inputSources: readonly number[];
  stateAt(point: Uint8Array): ArrayLike<number>;
  /** The values that the specification demands: none where it is free, both where it contradicts itself. */
  demands(check: number, point: Uint8Array): (0 | 1)[];
  /** What a counterexample says about the demand that it breaks. */
  explain(check: number, point: Uint8Array, expected: 0 | 1): Partial<Counterexample>;
}

export function examineSystem({ spec, netlist, checked, sources }: SystemSubject): Examiner {
  return {
    netlist,
    probeOf: (check) => ({ net: checked[check].net }),
    inputSources: sources,
    stateAt: () => new Uint8Array(0),
    demands: (check, point) => demandsAt(spec, check, point).map(({ value }) => value),
    explain(check, point, expected) {
      const row = demandsAt(spec, check, point).find(({ value }) => value === expected)?.row;
      return { row: row === undefined ? undefined : referTo(spec, row) };
    },
  };
}
