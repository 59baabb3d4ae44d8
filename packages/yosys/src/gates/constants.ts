import type { Bit, Cell } from "../rtlil/model.ts";
import type { Circuit } from "./circuit.ts";
import { isConstant } from "./graph.ts";
import { isOperator, resultOf } from "./operators.ts";

/**
 * Works out the operators whose operands are all constant. Returns a function that puts their results into a cell,
 * so that a product with `-3` becomes two rows, and not one for each bit of an integer.
 */
export function foldConstants({ graph, module, labels }: Circuit): (cell: Cell) => Cell {
  const values = new Map<Bit, Bit>();
  const withConstants = (cell: Cell): Cell => {
    const pins = Object.entries(cell.connections).map(([pin, bits]) => [
      pin,
      bits.map((bit) => values.get(bit) ?? bit),
    ]);
    return { ...cell, connections: Object.fromEntries(pins) };
  };
  const isFixed = ({ connections }: Cell): boolean =>
    Object.entries(connections).every(
      ([pin, bits]) => pin === "Y" || bits.every((bit) => isConstant(bit) || values.has(bit)),
    );
  let waiting = module.cells.filter(({ type }) => isOperator(type));
  for (let before = Number.POSITIVE_INFINITY; waiting.length < before; ) {
    before = waiting.length;
    waiting = waiting.filter((cell) => {
      if (!isFixed(cell)) return true;
      for (const [at, value] of resultOf(graph, withConstants(cell)).entries())
        if (isConstant(value) && !labels.has(cell.connections.Y[at])) values.set(cell.connections.Y[at], value);
      return false;
    });
  }
  return values.size > 0 ? withConstants : (cell) => cell;
}
