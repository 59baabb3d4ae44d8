import { popcount, workClock } from "@careset/core";
import type { Net } from "@careset/netlist";
import type { Operand } from "./patch.ts";
import type { Batch, Need } from "./samples.ts";

const MOST_INPUTS = 6;
const MOST_SOURCES = 3000;

/** The samples on which the nets chosen so far have these values. */
interface Cell extends Need {
  readonly row: readonly Operand[];
}

/** A sum of products over a few of the sources that meets a need. It takes the net that tells most vectors apart, in turn. */
export function fitTable(need: Need, batches: readonly Batch[], sources: readonly Net[]): Operand[][] | undefined {
  const within = (lanes: readonly number[], { net, flip }: Operand): number[] =>
    lanes.map((word, at) => word & ~batches[at].words[2 * net + flip]);
  const count = (lanes: readonly number[], net: Net, flip: number): number => {
    let sum = 0;
    for (let at = 0; at < lanes.length; at++) sum += popcount(lanes[at] & ~batches[at].words[2 * net + flip]);
    return sum;
  };
  let cells: Cell[] = [{ ...need, row: [] }];
  for (let inputs = 0; ; inputs++) {
    const mixed = cells.filter(({ on, off }) => on.some(Boolean) && off.some(Boolean));
    if (mixed.length === 0) break;
    if (inputs === MOST_INPUTS || sources.length === 0) return undefined;
    let best = { net: sources[0], clashes: Number.POSITIVE_INFINITY };
    for (const net of sources.slice(0, MOST_SOURCES)) {
      let clashes = 0;
      for (const { on, off } of mixed)
        for (const flip of [0, 1]) clashes += count(on, net, flip) * count(off, net, flip);
      if (clashes < best.clashes) best = { net, clashes };
    }
    workClock.charge(20 * Math.min(sources.length, MOST_SOURCES) * mixed.length * batches.length);
    cells = cells.flatMap(({ on, off, row }) =>
      [0, 1].map((flip) => {
        const operand = { net: best.net, flip };
        return { on: within(on, operand), off: within(off, operand), row: [...row, operand] };
      }),
    );
  }
  const rows: Operand[][] = [];
  for (const { on, row } of cells) {
    if (
      !on.some(Boolean) ||
      rows.some((wide) => wide.every(({ net, flip }) => row.some((own) => own.net === net && own.flip === flip)))
    )
      continue;
    let wide = [...row];
    for (const operand of row) {
      const wider = wide.filter((other) => other !== operand);
      if (!wider.reduce(within, need.off).some(Boolean)) wide = wider;
    }
    rows.push(wide);
  }
  return rows;
}
