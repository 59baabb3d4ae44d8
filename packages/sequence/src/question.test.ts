import { Deadline, range, sourceOf } from "@careset/core";
import { readBlif } from "@careset/netlist";
import { Workshop } from "@careset/reach";
import { expect, test } from "vitest";
import { refusal } from "../../../tools/testing/errors.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { Board } from "./board.ts";
import { checkSequence, synchronize } from "./index.ts";
import { buildMachine } from "./machine.ts";
import { poseQuestion } from "./question.ts";
import { decideBySample } from "./search/pairs.ts";

const cadical = await loadCadical();
const circuit = (body) => readBlif(sourceOf(`.inputs clk d other\n.outputs d\n${body}`));
const SHIFT = circuit(".latch d q[0] re clk\n.latch q[0] q[1] fe nclk\n.names clk nclk\n0 1");

test("the clock is no input, also through an inverter, and a bus takes a number", () => {
  expect(synchronize(SHIFT, cadical, { state: { q: 2 } })).toMatchObject({
    clock: "clk",
    inputs: ["d", "other"],
    sequence: ["1-", "0-"],
    state: { "q[0]": 0, "q[1]": 1 },
  });
});

test("a length limit gives unknown with the bound, never none", () => {
  expect(synchronize(SHIFT, cadical, { maxLength: 1 })).toMatchObject({ status: "unknown", lowerBound: 2 });
});

test("a register that stores x is not known", () => {
  const guarded = circuit(".names $undef\n.names d $undef n\n11 1\n.latch n q");
  expect(synchronize(guarded, cadical)).toMatchObject({ sequence: ["-0-"], state: { q: 0 } });
  expect(synchronize(guarded, cadical, { hold: { d: 1 } }).status).toBe("none");
});

test("when the time runs out, the best sequence comes with the proved bound", () => {
  // A counter that sticks at its end: from 0 it needs a million cycles, far more than fit in the time.
  const bits = range(20).map((bit) => `c${bit}`);
  const tables = bits.map((name, bit) => {
    const carry = `.names ${bits.slice(0, bit).join(" ")} t${bit}\n${"1".repeat(bit)} 1`;
    return `${carry}\n.names full t${bit} ${name} n${bit}\n1-- 1\n-01 1\n-10 1\n.latch n${bit} ${name}`;
  });
  const result = synchronize(
    circuit(`.names ${bits.join(" ")} full\n${"1".repeat(20)} 1\n${tables.join("\n")}`),
    cadical,
    { deadline: new Deadline(1) },
  );
  expect(result.lowerBound).toBeLessThan(2 ** 20 - 1);
  expect(result).toMatchObject(
    result.status === "found" ? { shortest: false, stopped: "timeout" } : { status: "unknown", stopped: "timeout" },
  );
});

test.each([
  ["", "no flip-flops"],
  [
    ".latch d a re clk\n.latch d b re other",
    "'a' is on the rising edge of 'clk', 'b' is on the rising edge of 'other'",
  ],
  [".latch d a re clk\n.latch d b fe clk", "'b' is on the falling edge"],
  [".latch d a ah clk", "'a' is a level-sensitive latch"],
  [".latch d a re g\n.names clk d g\n11 1", "gated or derived"],
  [".latch clk a re clk", "also used as data"],
])("%j is refused", (body, message) => {
  expect(refusal(() => synchronize(circuit(body), cadical))).toContain(message);
});

test.each([
  [{ only: ["q[2]"] }, "unknown flip-flop 'q[2]'"],
  [{ hold: { othre: 0 } }, "did you mean 'other'?"],
  [{ hold: { clk: 0 } }, "is the clock"],
  [{ state: { q: 4 } }, "a number of 2 bits"],
])("%j is refused", (options, message) => {
  expect(refusal(() => synchronize(SHIFT, cadical, options))).toContain(message);
});

test("a sequence of the wrong width is refused", () => {
  expect(refusal(() => checkSequence(SHIFT, ["01", "011"], cadical))).toContain(
    "cycle 2 of the sequence, '011', has 3 values",
  );
});

test("a reset that random inputs never hit is still found, and not proved absent", () => {
  const keys = range(40)
    .map((at) => `k${at}`)
    .join(" ");
  const rare = readBlif(
    sourceOf(
      `.inputs ${keys}\n.outputs q\n.names ${keys} open\n${"10".repeat(20)} 1\n.names open q next\n01 1\n.latch next q`,
    ),
  );
  const [board, workshop] = [new Board(100, 100), new Workshop(cadical, new Deadline())];
  workshop.finish(decideBySample(buildMachine(poseQuestion(rare, { semantics: "ternary" })), board, workshop));
  expect(board.best.sequence.map((vector) => vector.join(""))).toEqual(["10".repeat(20)]);
});
