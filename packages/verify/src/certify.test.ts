import { writeClaim } from "@careset/certificate";
import { Deadline, Random, range, sourceOf } from "@careset/core";
import { NodeFiles } from "@careset/core/node";
import { readPla } from "@careset/isf";
import { readBlif } from "@careset/netlist";
import { Solver } from "@careset/sat";
import { expect, test } from "vitest";
import {
  allPoints,
  blifOf,
  demands,
  PLA_TYPES,
  plaFor,
  plaOf,
  randomCircuit,
  restructured,
  step,
  withFault,
} from "../../../tools/testing/circuits.ts";
import { folderWith } from "../../../tools/testing/command.ts";
import * as machines from "../../../tools/testing/machines.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { checkCertificate } from "./certify/check.ts";
import { claimsOf } from "./certify/claims.ts";
import { poseProblem, verify } from "./index.ts";

const cadical = await loadCadical();
const solver = () => cadical;
const read = (text) => readBlif(sourceOf(text));
const newFolder = () => new NodeFiles().folderAt(folderWith());

function isSatisfiable(claim) {
  let text = "";
  writeClaim(claim, (bytes) => {
    text += new TextDecoder().decode(bytes);
  });
  const [header, ...lines] = text.trim().split("\n");
  const sat = new Solver(cadical);
  while (sat.variables < Number(header.split(" ")[2])) sat.newVariable();
  for (const line of lines) sat.addClause(line.split(" ").slice(0, -1).map(Number));
  const answer = sat.solve([]);
  sat.dispose();
  return answer === "sat";
}

/** Pairs with and without a fault, each with whether brute force finds a difference. */
function* pairs(count) {
  for (const seed of range(count)) {
    const random = new Random(seed);
    const circuit = randomCircuit(random, { inputs: 7, outputs: 3, gates: 25 });
    const impl = restructured(seed % 4 < 2 ? withFault(random, circuit) : circuit);
    const tie = seed % 3 === 0 ? { x0: 1 } : undefined;
    const points = allPoints(7).filter((point) => !tie || point[0] === "1");
    const pla = plaFor(random, circuit, random.pick(PLA_TYPES), 12);
    const wanted = (point, at) => (seed % 2 ? demands(pla, at, point) : [step(circuit, point).outputs[at]]);
    const differs = points.some((point) =>
      [...step(impl, point).outputs].some((bit, at) => wanted(point, at).some((one) => one !== bit)),
    );
    const spec = seed % 2 ? readPla(sourceOf(plaOf(pla))) : read(blifOf(circuit));
    yield { seed, spec, netlist: read(blifOf(impl)), options: { solver, tie }, differs };
  }
}

test("a claim can be satisfied exactly when the designs differ", async () => {
  const counts = [0, 0];
  for (const { seed, spec, netlist, options, differs } of pairs(200)) {
    const { subject } = await poseProblem(spec, netlist, options);
    expect(claimsOf(subject, {}, {}).map(isSatisfiable), `seed ${seed}`).toEqual([differs]);
    counts[Number(differs)]++;
  }
  expect(Math.min(...counts)).toBeGreaterThan(25);
});

test("every pass gets a certificate that is accepted", async () => {
  for (const { seed, spec, netlist, options, differs } of pairs(60)) {
    const certificate = newFolder();
    const { status } = await verify(spec, netlist, { ...options, certificate });
    const checked = differs ? certificate.list() : checkCertificate(certificate, spec, netlist, options).status;
    expect([status, checked], `seed ${seed}`).toEqual(differs ? ["fail", []] : ["pass", "pass"]);
  }
});

function* machinePairs(count, traits) {
  for (const seed of range(count)) {
    const random = new Random(seed);
    const spec = machines.randomMachine(random, traits);
    const right = machines.synthesized(random, spec, traits);
    const wrong = machines.withFault(random, right);
    yield { seed, spec, wrong, read: [spec, right, wrong].map((machine) => read(machines.blifOfMachine(machine))) };
  }
}

test("with x, latches and clocks, the claim about paired registers is true just where the engines pass", async () => {
  let passes = 0;
  for (const {
    seed,
    read: [spec, ...netlists],
  } of machinePairs(150, { hasX: true, hasClocks: true })) {
    for (const netlist of netlists) {
      const { subject } = (await poseProblem(spec, netlist, { solver }).catch(() => undefined)) ?? {};
      if (!subject) continue;
      const groups = subject.groups.map(({ members, by }) => ({ members, isConstant: by === "constant" }));
      const { status } = await verify(spec, netlist, { solver, compare: "registers" });
      expect(claimsOf(subject, { groups }, {}).map(isSatisfiable), `seed ${seed}`).toEqual([status !== "pass"]);
      passes += Number(status === "pass");
    }
  }
  expect(passes).toBeGreaterThan(30);
});

test("an invariant is accepted, and not for a netlist that explicit search can tell from the specification", async () => {
  const counts = { certified: 0, rejected: 0 };
  for (const {
    seed,
    spec,
    wrong,
    read: [ours, right, faulty],
  } of machinePairs(150, { hasX: true })) {
    const [certificate, options] = [newFolder(), { solver, compare: "outputs", reset: { rst: 1 } }];
    const verdict = await verify(ours, right, { ...options, certificate }).catch((error) => error);
    if (verdict.status !== "pass") continue;
    counts.certified++;
    expect(checkCertificate(certificate, ours, right, options).status, `seed ${seed}`).toBe("pass");
    const { status, start } = await verify(ours, faulty, options);
    if (status !== "fail" || !machines.canDiffer(spec, wrong, start, { borrows: true, isPlain: true })) continue;
    counts.rejected++;
    expect(checkCertificate(certificate, ours, faulty, options).status, `seed ${seed}`).toBe("fail");
  }
  expect(Math.min(counts.certified, counts.rejected), JSON.stringify(counts)).toBeGreaterThan(10);
});

// `break-engines` runs this under each break, where the engines may answer anything, or throw.
test("whatever the engines say, designs that differ have no certificate that is accepted", async () => {
  const sequential = [...machinePairs(40, {})].map(({ seed, spec, wrong, read: [ours, , netlist] }) => {
    const start = { kind: "reset", inputs: { rst: 1 }, cycles: 2 };
    const differs = machines.canDiffer(spec, wrong, start, { borrows: true, isPlain: true });
    return {
      seed,
      spec: ours,
      netlist,
      differs,
      options: { solver, compare: "outputs", reset: { rst: 1 }, resetCycles: 2 },
    };
  });
  for (const { seed, spec, netlist, options, differs } of [...pairs(120), ...sequential]) {
    if (!differs) continue;
    const [certificate, method] = [
      newFolder(),
      ["auto", "simulation", "sat-cubes", "sat-log", "sat-log-reduced"][seed % 5],
    ];
    const verdict = await verify(spec, netlist, { ...options, method, certificate, deadline: new Deadline(2) }).catch(
      () => ({}),
    );
    expect(
      verdict.status === "pass" && checkCertificate(certificate, spec, netlist, options).status === "pass",
      `seed ${seed}`,
    ).toBe(false);
  }
});
