import { Deadline, Random, range, sourceOf } from "@careset/core";
import { readPla } from "@careset/isf";
import { readBlif } from "@careset/netlist";
import { describe, expect, test } from "vitest";
import { allPoints, blifOf, randomCircuit, restructured, step, withFault } from "../../../tools/testing/circuits.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { conclude, METHODS, poseProblem, runChain, sweep, verify } from "./index.ts";

const cadical = await loadCadical();
const solver = () => cadical;
const read = (text) => readBlif(sourceOf(text));

test.each([
  ["sweeping alone", (problem) => sweep(problem)],
  ["sweeping on the solver alone", (problem) => sweep(problem, { localConflicts: 0, backend: cadical })],
  [
    "sweeping that gives up early, and then again",
    (problem) => sweep(sweep(problem, { acrossOnly: true, localConflicts: 0 })),
  ],
  ...METHODS.map((method) => [method, (problem) => runChain(problem, { method, solver })]),
])("%s agrees with brute force on pairs of netlists", async (_, engine) => {
  for (const seed of range(50)) {
    const random = new Random(seed);
    const spec = randomCircuit(random, { inputs: 7, outputs: 3, gates: 25 });
    const impl = restructured(seed % 2 ? withFault(random, spec) : spec);
    const values = allPoints(7).map((point) => [spec, impl].map((circuit) => step(circuit, point).outputs));
    const verdict = conclude(await engine(await poseProblem(read(blifOf(spec)), read(blifOf(impl)), { solver })), {
      work: 1,
    });
    expect(verdict.outputs.map(({ status }) => status)).toEqual(
      range(3).map((at) => (values.some(([a, b]) => a[at] !== b[at]) ? "fail" : "pass")),
    );
  }
});

test("sweeping finds a difference on one vector in 2^40", async () => {
  const inputs = range(40)
    .map((at) => `x${at}`)
    .join(" ");
  const [spec, impl] = ["", `${"10".repeat(20)} 1`].map((extra) =>
    read(`.inputs ${inputs}\n.outputs y\n.names ${inputs} y\n${"0".padEnd(40, "-")} 1\n${extra}`),
  );
  expect(conclude(sweep(await poseProblem(spec, impl, { solver }))).counterexamples).toMatchObject([
    { cube: "10".repeat(20) },
  ]);
});

test("with renamed registers, a pass is true of all reachable states, and a trace is real", async () => {
  const statuses = [];
  for (const seed of range(60)) {
    const random = new Random(seed);
    const spec = randomCircuit(random, { inputs: 2, outputs: 2, gates: 5, latches: 3 });
    const impl = restructured(seed % 2 ? withFault(random, spec) : spec);
    const reached = new Set(["000 000"]);
    let differs = false;
    for (const states of reached) {
      for (const point of allPoints(2)) {
        const [a, b] = [step(spec, point, states.slice(0, 3)), step(impl, point, states.slice(4))];
        differs ||= a.outputs !== b.outputs;
        reached.add(`${a.state} ${b.state}`);
      }
    }
    const { status, counterexamples } = await verify(
      read(blifOf(spec, "0")),
      read(blifOf(impl, "0").replaceAll("q", "r")),
      { solver, deadline: new Deadline(1) },
    );
    if (status === "pass") expect(differs).toBe(false);
    if (differs) expect(status).toBe("fail");
    if (counterexamples.some(({ trace }) => trace)) expect(differs).toBe(true);
    if (seed % 2 === 0) statuses.push(status);
  }
  expect(statuses.filter((status) => status === "pass").length).toBeGreaterThan(24);
});

describe("don't-cares and registers", () => {
  const design = (body) => read(`.inputs a b c\n.outputs y\n${body}`);
  const [A, AND, X_AT_B] = [".conn a y", ".names a b y\n11 1", ".names $undef\n.subckt $_MUX_ S=b A=$undef B=a Y=y"];
  const EXDC = `${AND}\n.exdc\n.names b y\n0 1`;
  const STORE = ".latch a q re c 0\n.conn q y";
  const differs = (kind) => ({
    status: "fail",
    counterexamples: expect.arrayContaining([expect.objectContaining({ kind })]),
  });

  test.each([
    [X_AT_B, A, { status: "pass" }],
    [X_AT_B, X_AT_B, { status: "pass" }],
    [A, X_AT_B, { counterexamples: [{ actual: "x" }] }],
    [EXDC, A, { status: "pass" }],
    [A, EXDC, { status: "fail" }],
    [STORE, ".names c n\n0 1\n.latch a q fe n 0\n.conn q y", { status: "pass" }],
    [STORE, ".latch a q 0\n.conn q y", { status: "pass" }],
    [
      STORE,
      ".names a n\n0 1\n.latch n p re c 1\n.names p y\n0 1",
      { status: "pass", pairing: { registers: { byProof: 1 } } },
    ],
    [
      STORE,
      ".latch b q re c 0\n.conn q y",
      { counterexamples: [{ output: "q", kind: "next state", mayBeUnreachable: true }] },
    ],
    [STORE, ".latch a q fe c 0\n.conn q y", differs("clock")],
    [STORE, ".latch a q re b 0\n.conn q y", differs("clock")],
    [STORE, ".latch a q ah c 0\n.conn q y", differs("kind of register")],
    [STORE, ".latch a q re c 1\n.conn q y", differs("initial value")],
    [STORE, ".latch a q re c\n.conn q y", differs("initial value")],
    [".subckt $_SDFF_PP0_ C=c R=b D=a Q=y", ".subckt $_DFF_PP0_ C=c R=b D=a Q=y", differs("asynchronous control")],
    [".latch $true k\n.names a k y\n11 1", A, { status: "pass", pairing: { registers: { constant: ["k"] } } }],
    [
      A,
      ".latch $true k\n.names a k y\n11 1",
      { status: "unknown", stopped: "unpaired", pairing: { registers: { onlyInNetlist: ["k"] } } },
    ],
    [
      ".latch a p\n.latch a q\n.names p q y\n11 1",
      ".latch a q\n.conn q y",
      { status: "pass", pairing: { registers: { merged: [["q", "p"]] } } },
    ],
    [
      STORE,
      ".latch a p re c 0\n.latch p r re c 0\n.conn r y",
      { status: "fail", counterexamples: [{ expected: 1, trace: [{ a: 1 }, {}] }] },
    ],
  ])("%j against %j", async (spec, impl, expected) => {
    const hasTrace = expected.counterexamples?.[0]?.trace !== undefined;
    const options = { solver, compare: hasTrace ? "auto" : "registers" };
    expect(await verify(design(spec), design(impl), options)).toMatchObject(expected);
    const { status } = await verify(design(spec), design(impl), { solver });
    expect(status).toBe(expected.status === "pass" ? "pass" : "fail");
  });

  test("a care set excuses the inputs outside it, and may not be empty", async () => {
    const care = (rows) => readPla(sourceOf(`.i 1\n.o 1\n.ilb b\n.ob care\n${rows}`));
    expect((await verify(design(AND), design(A), { solver, care: care("1 1") })).status).toBe("pass");
    expect((await verify(design(AND), design(A), { solver, care: care("0 1") })).status).toBe("fail");
    await expect(verify(design(AND), design(A), { solver, care: care("1 0") })).rejects.toThrow("demands nothing");
  });
});
