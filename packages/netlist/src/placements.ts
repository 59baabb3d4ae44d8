import type { NameTable } from "./names.ts";
import type { Net, Netlist } from "./netlist.ts";

/** An instance of a cell or a module, in the nets of the flat circuit. */
export interface Placement {
  readonly path: string;
  readonly type: string;
  readonly isCell: boolean;
  readonly line: number;
  readonly block: number;
  /** Its gates are those whose fanins lie between these places of `Netlist.fanins`. */
  readonly first: number;
  readonly end: number;
  readonly pins: readonly { readonly name: string; readonly net: Net; readonly isInput: boolean }[];
}

type Lookup = (matters: (first: number, end: number) => boolean) => Placement[];

/** Copies of a netlist share its names, and so its instances. Only a diagnosis asks, so they are worked out then. */
export const placementLookups = new WeakMap<NameTable, Lookup>();

/** The instances whose gates matter, each before those within it. */
export function placementsOf({ names }: Netlist, matters: Parameters<Lookup>[0]): Placement[] {
  return placementLookups.get(names)?.(matters) ?? [];
}
