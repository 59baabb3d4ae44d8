import { type Bit, type Cell, isSet, type Word } from "../rtlil/model.ts";
import { trimmed } from "./arithmetic.ts";
import type { Circuit } from "./circuit.ts";

const MOST_NESTED = 8;

const isSigned = ({ parameters }: Cell): boolean => isSet(parameters.A_SIGNED) && isSet(parameters.B_SIGNED);

/**
 * Verilog works out `a + b` in `(a + b) * c` at the width of the whole expression. Returns a function that takes the
 * bits that can only repeat a sign off a product's factors, as synthesis does.
 */
export function narrowFactors({ module, labels }: Circuit): (cell: Cell) => Cell {
  const byTopBit = new Map<Bit | undefined, Cell>();
  for (const cell of module.cells) {
    const { Y = [] } = cell.connections;
    if (/^\$(add|sub|mul)$/.test(cell.type) && isSigned(cell) && !Y.some((bit) => labels.has(bit)))
      byTopBit.set(Y.at(-1), cell);
  }
  const narrowed = (given: Word = [], depth = 0): Word => {
    const word = trimmed(given, true);
    const cell = byTopBit.get(word.at(-1));
    if (!cell || depth > MOST_NESTED || cell.connections.Y?.join() !== word.join()) return word;
    const [a, b] = [cell.connections.A, cell.connections.B].map((operand) => narrowed(operand, depth + 1).length);
    return word.slice(0, cell.type === "$mul" ? Math.max(1, a + b) : Math.max(a, b) + 1);
  };
  return (cell) => {
    const { type, connections } = cell;
    if (type !== "$mul" || !isSigned(cell)) return cell;
    return { ...cell, connections: { ...connections, A: narrowed(connections.A), B: narrowed(connections.B) } };
  };
}
