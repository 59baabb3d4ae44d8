import type { Designs, Group, Member } from "../problem/subject.ts";
import { busSpelling } from "./ports.ts";

/** Tools differ in how they join the levels of a hierarchy. */
function spelling(name: string): string {
  return busSpelling(name).replaceAll("/", ".");
}

/** The name of a bus, or of a memory's word, without the number of the bit. */
export function stemOf(name: string): string {
  return spelling(name).replace(/\[-?\d+\]$/, "");
}

/** Whether a tool made the name up by counting, so that the same name on both sides means little. */
export function isGenerated(name: string): boolean {
  return /^(_\d+_|\$.*|(lo|l|n|new_n)\d+_?)(\.\w+)?$/.test(name);
}

/**
 * Pairs registers by their own names first, and then by any name of their nets. Several registers of the specification
 * may find the same one of the netlist, which is how synthesis merges them.
 */
export function matchByName({ spec, netlist }: Designs, trustsGenerated = true): Group[] {
  const named = (design: typeof spec): boolean => design.namedRegisters !== false;
  if (!named(spec) || !named(netlist)) return [];
  const tables = [(name: string) => name, spelling].flatMap((spell) =>
    [false, true].map((withAliases) => {
      const table = new Map<string, number>();
      for (const [index, { name, aliases }] of netlist.registers.entries()) {
        for (const key of new Set([name, ...(withAliases ? aliases : [])].map(spell)))
          table.set(key, table.has(key) ? -1 : index);
      }
      return { spell, table };
    }),
  );
  const groups = new Map<number, Member[]>();
  for (const [index, { name, aliases }] of spec.registers.entries()) {
    const found = [name, ...aliases]
      .filter((word) => trustsGenerated || !isGenerated(word))
      .flatMap((word) => tables.map(({ spell, table }) => table.get(spell(word)) ?? -1));
    const partner = found.find((candidate) => candidate >= 0);
    if (partner === undefined) continue;
    groups.set(partner, [
      ...(groups.get(partner) ?? [{ side: "netlist", index: partner, flip: 0 }]),
      { side: "spec", index, flip: 0 },
    ]);
  }
  return [...groups.values()].map((members) => ({ members, by: "name" }));
}
