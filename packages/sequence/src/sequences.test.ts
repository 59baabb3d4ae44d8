import { Deadline, Random, range, sourceOf } from "@careset/core";
import { readBlif } from "@careset/netlist";
import { Workshop } from "@careset/reach";
import { describe, expect, test } from "vitest";
import { after, isReached, shortestLength, startOf } from "../../../tools/testing/breadth-first.ts";
import { allPoints, blifOf, covers, randomCircuit, randomText } from "../../../tools/testing/circuits.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { loadMinisat } from "../../sat-minisat/src/index.ts";
import { Board } from "./board.ts";
import { checkSequence, findEarliest, home, synchronize } from "./index.ts";
import { buildMachine } from "./machine.ts";
import { poseQuestion } from "./question.ts";
import { mergeGreedily } from "./search/greedy.ts";
import { decideBySample } from "./search/pairs.ts";
import { searchSubsets } from "./search/subsets.ts";

const cadical = await loadCadical();
const machines = range(60).map((seed) => {
  const random = new Random(seed);
  const latches = 2 + random.below(3);
  const circuit = randomCircuit(random, {
    inputs: 1 + random.below(2),
    outputs: 1,
    gates: 1 + random.below(4),
    latches,
  });
  const plain = { goal: "?".repeat(latches), inputs: allPoints(circuit.inputs.length) };
  const goal = `${random.pick("?01")}${randomText(random, latches - 1, "?-01")}`;
  const named = (pattern) => [...goal].flatMap((cell, at) => (pattern.test(cell) ? [[`q${at}`, cell]] : []));
  const held = seed % 3 === 0;
  const narrow = { goal, inputs: plain.inputs.filter((vector) => !held || vector[0] === "1") };
  const options = {
    only: named(/[^-]/).map(([name]) => name),
    state: Object.fromEntries(named(/[01]/)),
    hold: held ? { x0: 1 } : {},
  };
  return { circuit, netlist: readBlif(sourceOf(blifOf(circuit))), plain, narrow, options };
});

/** What is known after a sequence, for each way of filling in its dashes. */
function outcomes(circuit, asked, sequence) {
  const choices = (cube) => allPoints(cube.length).filter((vector) => covers(cube, vector));
  const distinct = (all) => [...new Map(all.map((known) => [known.join(" "), known])).values()];
  return sequence.reduce(
    (all, cube) =>
      distinct(all.flatMap((known) => choices(cube).map((vector) => after(circuit, asked, known, vector)))),
    [startOf(circuit, asked)],
  );
}

function works(circuit, asked, sequence) {
  const all = outcomes(circuit, asked, sequence);
  return asked.homing ? all.every((known) => isReached(asked, known)) : isReached(asked, [all.flat(2)]);
}

function expectShortest(result, circuit, asked) {
  const length = shortestLength(circuit, asked);
  expect(result).toMatchObject(
    length === "none"
      ? { status: "none" }
      : { status: "found", length, shortest: true, lowerBound: length, relaxed: true },
  );
  for (const name of result.neverKnown ?? []) {
    expect(
      shortestLength(circuit, {
        ...asked,
        goal: [...asked.goal].map((cell, at) => (`q${at}` === name ? cell : "-")).join(""),
      }),
    ).toBe("none");
  }
  if (length === "none") return;
  expect(works(circuit, asked, result.sequence)).toBe(true);
  for (const [cycle, vector] of result.sequence.entries()) {
    for (const [input, cell] of [...vector].entries()) {
      if (cell === "-" || `x${input}` in result.held) continue;
      expect(works(circuit, asked, result.sequence.with(cycle, [...vector].with(input, "-").join("")))).toBe(false);
    }
  }
}

test("the random machines cover long sequences, absence and pessimism", () => {
  const lengths = machines.map(({ circuit, plain }) =>
    [false, true].map((ternary) => shortestLength(circuit, { ...plain, ternary })),
  );
  expect(lengths.filter(([exact]) => exact === "none").length).toBeGreaterThan(3);
  expect(lengths.filter(([exact]) => exact >= 3).length).toBeGreaterThan(3);
  expect(lengths.filter(([exact, ternary]) => exact !== ternary).length).toBeGreaterThan(3);
});

describe.each([cadical, loadMinisat({ megabytes: 16 })])("with $name", (backend) => {
  test.each(["exact", "ternary"])("%s lengths, absence and dashes agree with breadth-first search", (semantics) => {
    const ternary = semantics === "ternary";
    for (const { circuit, netlist, plain, narrow, options } of machines) {
      expectShortest(synchronize(netlist, backend, { semantics }), circuit, { ...plain, ternary });
      expectShortest(synchronize(netlist, backend, { semantics, ...options }), circuit, { ...narrow, ternary });
    }
  });

  test("homing agrees with breadth-first search", () => {
    for (const { circuit, netlist, plain } of machines)
      expectShortest(home(netlist, backend), circuit, { ...plain, homing: true });
  });

  test("the paper's method finds real sequences, and claims nothing that it has not proved", () => {
    const results = machines.map(({ circuit, netlist, plain }) => {
      const result = synchronize(netlist, backend, { engine: "paper", semantics: "ternary", maxLength: 5 });
      if (result.status !== "found") expect(result).toMatchObject({ status: "unknown", lowerBound: 1 });
      else
        expect([works(circuit, { ...plain, ternary: true }, result.sequence), result.shortest]).toEqual([
          true,
          result.length === 1,
        ]);
      return result.status;
    });
    const possible = machines.filter(({ circuit, plain }) => shortestLength(circuit, { ...plain, ternary: true }) <= 5);
    expect(results.filter((status) => status === "found").length).toBeGreaterThan(0.8 * possible.length);
  });
});

// In the race the fastest method hides the others, so each is also tried alone.
test.each([
  ["greedy merging", mergeGreedily, false],
  ["reachability on a sample", decideBySample, true],
  ["the search over sets", searchSubsets, true],
])("%s decides by itself", (_, method, takesAnyGoal) => {
  for (const { circuit, netlist, plain, narrow, options } of machines) {
    for (const [asked, given] of takesAnyGoal
      ? [
          [plain, {}],
          [narrow, options],
        ]
      : [[plain, {}]]) {
      const [board, workshop] = [new Board(1000, 1000), new Workshop(cadical, new Deadline())];
      workshop.finish(method(buildMachine(poseQuestion(netlist, given)), board, workshop));
      const length = shortestLength(circuit, asked);
      expect([board.absence !== undefined, board.best !== undefined]).toEqual([length === "none", length !== "none"]);
      if (length === "none") continue;
      expect(board.lowerBound).toBeLessThanOrEqual(length);
      expect(
        works(
          circuit,
          asked,
          board.best.sequence.map((vector) => vector.map((bit, at) => (at === 0 && given.hold?.x0) || bit).join("")),
        ),
      ).toBe(true);
    }
  }
});

test("the earliest cycle of each flip-flop agrees with breadth-first search", () => {
  for (const { circuit, netlist, plain } of machines) {
    const wanted = circuit.latches.map(([name], at) => {
      const goal = circuit.latches.map((_, other) => (other === at ? "?" : "-")).join("");
      const [exact, ternary] = [false, true]
        .map((ternary) => shortestLength(circuit, { ...plain, goal, ternary }))
        .map((length) => (length === "none" ? "never" : length));
      return { name, exact, ternary, pessimistic: exact !== "never" && ternary === "never" };
    });
    expect(findEarliest(netlist, cadical).registers).toEqual(wanted);
  }
});

test.each(["exact", "ternary"])("checking a sequence lists what it leaves unknown (%s)", (semantics) => {
  const random = new Random(7);
  for (const { circuit, netlist, plain } of machines) {
    const sequence = range(3).map(() => randomText(random, circuit.inputs.length, "01010-"));
    const ends = outcomes(circuit, { ...plain, ternary: semantics === "ternary" }, sequence).flat(2);
    const unknown = circuit.latches
      .filter((_, at) => ends.some((end) => end[at] === "x" || end[at] !== ends[0][at]))
      .map(([name]) => name);
    expect(checkSequence(netlist, sequence, cadical, { semantics })).toMatchObject({
      status: unknown.length > 0 ? "fail" : "pass",
      unknown,
    });
  }
});
