import { AigEncoder } from "@careset/cnf";
import { Deadline, Random, range } from "@careset/core";
import { Aig } from "@careset/netlist";
import { Solver } from "@careset/sat";
import { expect, test } from "vitest";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { Classes } from "./classes.ts";
import { LocalSolver } from "./local-solver.ts";
import { Prover } from "./prover.ts";

const cadical = await loadCadical();

function randomGraph(random) {
  const aig = new Aig();
  const literals = range(14).map(() => aig.addInput());
  const pick = () => random.pick(literals) ^ random.below(2);
  for (const _ of range(150))
    literals.push(random.below(2) ? aig.xor(pick(), pick()) : aig.mux(pick(), pick(), pick()));
  return { aig, pick };
}

test("local search agrees with CaDiCaL, and its partial models and learned clauses hold", () => {
  let clauses = 0;
  for (const seed of range(40)) {
    const random = new Random(seed);
    const { aig, pick } = randomGraph(random);
    const [local, peer] = [new LocalSolver(aig), new Solver(cadical)];
    const encoder = new AigEncoder(aig, peer);
    for (const round of range(20)) {
      if (round % 7 === 6) local.forget();
      const assumptions = range(6 + random.below(12)).map(pick);
      const answer = local.solve(assumptions, 1e6);
      expect(answer).toBe(peer.solve(assumptions.map((literal) => encoder.encode(literal))));
      if (answer !== "sat") continue;
      const point = aig.inputs.map((input) => input ^ 1 ^ [0, 1, random.below(2)][local.modelValue(input >> 1)]);
      expect(peer.solve([...assumptions, ...point].map((literal) => encoder.encode(literal)))).toBe("sat");
    }
    local.takeLearned((clause) => {
      expect(peer.solve(Array.from(clause, (literal) => encoder.encode(literal ^ 1)))).toBe("unsat");
      clauses++;
    });
    peer.dispose();
  }
  expect(clauses).toBeGreaterThan(100);
});

test("local search near the threshold of random 3-SAT, where it takes thousands of conflicts, agrees with CaDiCaL", () => {
  let conflicts = 0;
  const answers = range(12).map((seed) => {
    const [random, aig, peer] = [new Random(seed), new Aig(), new Solver(cadical)];
    const inputs = range(150).map(() => aig.addInput());
    const clauses = range(640).map(() => aig.orAll(range(3).map(() => random.pick(inputs) ^ random.below(2))));
    const all = aig.andAll(clauses);
    const local = new LocalSolver(aig);
    const answer = local.solve([all], Number.POSITIVE_INFINITY);
    expect(answer).toBe(peer.solve([new AigEncoder(aig, peer).encode(all)]));
    conflicts = Math.max(conflicts, local.conflicts);
    peer.dispose();
    return answer;
  });
  expect(new Set(answers)).toEqual(new Set(["sat", "unsat"]));
  expect(conflicts).toBeGreaterThan(3000);
});

test("the prover tells two literals apart whichever of them implies the other", () => {
  const aig = new Aig();
  const [a, b] = [aig.addInput(), aig.addInput()];
  const [both, again] = [aig.and(a, b), aig.and(a, aig.xor(a, b) ^ 1)];
  const differ = (left, right) => new Prover(aig, aig.count, {}).differ(left, right, new Deadline(), false);
  expect([differ(a, both), differ(both, a), differ(both, again)]).toEqual(["sat", "sat", "unsat"]);
});

test("an undecided node stays a candidate for later ones, through a split of its class", () => {
  const aig = new Aig();
  const inputs = range(30).map(() => aig.addInput());
  const rare = aig.andAll([...inputs]);
  const twin = inputs.reduceRight((product, input) => aig.and(product, input));
  const classes = new Classes(aig, aig.cone([rare, twin]));
  classes.keepUndecided(rare >> 1);
  expect([classes.undecidedFor(twin >> 1, 0), classes.undecidedFor(twin >> 1, rare >> 1)]).toEqual([rare, -1]);
  classes.refineBy((input) => ~(2 << input), twin >> 1);
  expect(classes.candidateFor(twin >> 1)).toBe(rare);
});
