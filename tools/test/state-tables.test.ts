import { loadCadical, synchronize, verify } from "@careset/cli";
import { Deadline, Random, range, sourceOf } from "@careset/core";
import { readBlif, readKiss } from "@careset/netlist";
import { Workshop } from "@careset/reach";
import { expect, test } from "vitest";
import { Board } from "../../packages/sequence/src/board.ts";
import { searchLengths } from "../../packages/sequence/src/table/lengths.ts";
import { allPoints, blifOf, covers, withFault } from "../testing/circuits.ts";
import { refusal } from "../testing/errors.ts";
import { circuitOfTable, image, kissOf, meetsTable, randomTable, shortestOfTable } from "../testing/state-tables.ts";

const cadical = await loadCadical();
const tables = range(150).map((seed) => {
  const random = new Random(seed);
  const rows = randomTable(random, 2 + random.below(6));
  return { random, rows, machine: readKiss(sourceOf(kissOf(rows))) };
});

test("a circuit passes exactly if it follows the table on every specified run", async () => {
  const statuses = [];
  for (const [seed, { random, rows, machine }] of tables.entries()) {
    const right = circuitOfTable(random, rows);
    const circuit = seed % 3 ? withFault(random, withFault(random, right)) : right;
    const { status } = await verify(machine, readBlif(sourceOf(blifOf(circuit, "0")))).catch((error) => {
      expect(error.message).toMatch("demands nothing");
      return { status: "pass" };
    });
    expect(status, `seed ${seed}`).toBe(meetsTable(rows, circuit) ? "pass" : "fail");
    statuses.push(status);
  }
  expect(statuses.filter((status) => status === "fail").length).toBeGreaterThan(20);
});

test("a sequence is shortest, and takes only specified transitions", () => {
  for (const { rows, machine } of tables) {
    const [result, length] = [synchronize(machine, cadical), shortestOfTable(rows)];
    expect(result).toMatchObject(length === "none" ? { status: "none" } : { length, shortest: true });
    if (length === "none") continue;
    const ends = result.sequence.reduce(
      (states, cube) =>
        allPoints(2)
          .filter((point) => covers(cube, point))
          .flatMap((point) => image(rows, states, point)),
      machine.stateTable.states,
    );
    expect([...new Set(ends)]).toEqual([result.endState]);
  }
  expect(tables.filter(({ rows }) => shortestOfTable(rows) === "none").length).toBeGreaterThan(10);
});

test("the search by SAT finds the same lengths by itself", () => {
  for (const { rows, machine } of tables) {
    const { states, rows: own } = machine.stateTable;
    const moves = states.map((_, state) => own.filter(({ from, to }) => from === state && to !== undefined));
    const [board, workshop] = [new Board(15, 15), new Workshop(cadical, new Deadline())];
    workshop.finish(searchLengths(moves, 2, board, workshop));
    expect(board.best?.sequence.length ?? "none").toBe(shortestOfTable(rows));
  }
});

test.each([
  ["0 a b 1\n- a a 1", "4: this row contradicts line 3"],
  ["0 a b 11", "3: expected 1 of 0, 1 and -"],
  [".r c\n0 a b 1", "3: unknown state 'c'"],
])("%j is refused at its line", (rows, message) => {
  expect(refusal(() => readKiss(sourceOf(`.i 1\n.o 1\n${rows}`)))).toContain(message);
});
