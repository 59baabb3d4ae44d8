import { Deadline, Random, range, sourceOf } from "@careset/core";
import { evaluate, readBlif } from "@careset/netlist";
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
import { leapsFor } from "./search/bounded.ts";
import { mergeGreedily } from "./search/greedy.ts";
import { decideBySample } from "./search/pairs.ts";
import { boundByParts } from "./search/parts.ts";
import { shorten } from "./search/shorten.ts";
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

  test("the paper's method finds the shortest ternary sequence, or says what stops it, and claims no bound", () => {
    for (const { circuit, netlist, plain, narrow, options } of machines) {
      for (const [asked, given] of [
        [plain, {}],
        [narrow, options],
      ]) {
        const result = synchronize(netlist, backend, { ...given, engine: "paper", semantics: "ternary", maxLength: 2 });
        const length = shortestLength(circuit, { ...asked, ternary: true });
        expect(result).toMatchObject(
          length <= 2
            ? { status: "found", length, shortest: length === 1 }
            : { status: "unknown", lowerBound: 1, obstacle: length === "none" ? "method" : "max-length" },
        );
        if (result.sequence) expect(works(circuit, { ...asked, ternary: true }, result.sequence)).toBe(true);
        if (length > 2) expect(synchronize(netlist, backend, { ...given, engine: "paper" }).length).toBe(length);
      }
    }
  });
});

test("the table of a homing sequence has the response and the end state of every start, and no other", () => {
  for (const { netlist } of machines) {
    const { sequence, homing } = home(netlist, cadical);
    if (!sequence) continue;
    const rows = allPoints(netlist.registers.length).map((start) => {
      let state = [...start].map(Number);
      const response = sequence.map((vector) => {
        const nets = evaluate(
          netlist,
          [...vector].map((cell) => Number(cell === "1")),
          state,
        );
        state = netlist.registers.map(({ next }) => nets[next]);
        return netlist.outputs.map(({ net }) => nets[net]).join("");
      });
      return `${response} ${state.join("")}`;
    });
    expect(homing.complete).toBe(true);
    expect(homing.rows.map(({ response, state }) => `${response} ${state}`)).toEqual([...new Set(rows)].sort());
  }
});

test("one seed gives one answer, and other seeds give others", () => {
  const answers = (seed) => machines.map(({ netlist }) => synchronize(netlist, cadical, { seed }));
  expect(answers(3)).toEqual(answers(3));
  expect(answers(4)).not.toEqual(answers(3));
});

test("a sequence with idle cycles is shortened, and still works", () => {
  let shortened = 0;
  for (const { circuit, netlist, plain } of machines) {
    const { sequence } = synchronize(netlist, cadical);
    if (!sequence) continue;
    const vectors = sequence.map((vector) => Uint8Array.from(vector, (cell) => Number(cell === "1")));
    const [board, workshop] = [new Board(1000, 1000), new Workshop(cadical, new Deadline())];
    board.offer([...vectors, ...vectors, ...vectors], "given");
    workshop.finish(shorten(buildMachine(poseQuestion(netlist, {})), board, workshop));
    expect(
      works(
        circuit,
        plain,
        board.best.sequence.map((vector) => vector.join("")),
      ),
    ).toBe(true);
    shortened += Number(board.best.sequence.length <= 2 * vectors.length);
  }
  expect(shortened).toBeGreaterThan(25);
});

test("leaps over lengths find the shortest sequence by themselves", () => {
  for (const { circuit, netlist, plain } of machines) {
    const length = shortestLength(circuit, plain);
    const { sequence } = synchronize(netlist, cadical);
    if (!sequence) continue;
    const [board, workshop] = [new Board(1000, 1000), new Workshop(cadical, new Deadline())];
    const vectors = sequence.map((vector) => Uint8Array.from(vector, (cell) => Number(cell === "1")));
    board.offer([...vectors, ...vectors, ...vectors], "given");
    workshop.finish(leapsFor(buildMachine(poseQuestion(netlist, {})), board, workshop).task);
    expect([board.lowerBound, board.best.sequence.length]).toEqual([length, length]);
  }
});

test("the small parts of a machine bound its length from below, and refute only where there is no sequence", () => {
  let refuted = 0;
  for (const { circuit, plain } of machines) {
    const length = shortestLength(circuit, plain);
    // These are known after one cycle, and make the other registers a small part.
    const latches = [...circuit.latches, ...range(16).map((at) => [`extra${at}`, "x0"])];
    const machine = buildMachine(poseQuestion(readBlif(sourceOf(blifOf({ ...circuit, latches }))), {}));
    const [board, workshop] = [new Board(1000, 1000), new Workshop(cadical, new Deadline())];
    workshop.finish(boundByParts(machine, board, workshop));
    if (length !== "none") expect([board.absence, board.lowerBound <= length]).toEqual([undefined, true]);
    refuted += Number(board.absence !== undefined);
  }
  expect(refuted).toBeGreaterThan(3);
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
