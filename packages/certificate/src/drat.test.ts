import { Random, range } from "@careset/core";
import { expect, test } from "vitest";
import { plainClaim } from "./claim.ts";
import { Formula, flawOf, Numbers } from "./index.ts";

const bytes = (text) => [new TextEncoder().encode(text)];

/** That two ways to write an exclusive or differ. Unit propagation alone does not refute it. */
function twoXors() {
  const formula = new Formula();
  const [a, b] = [formula.free(), formula.free()];
  const [x, y] = [formula.choose(a, b, b ^ 1), formula.choose(b, a, a ^ 1)];
  const claim = plainClaim("outputs", "", formula, [formula.choose(x, y, y ^ 1)]);
  const { of, count } = new Numbers(claim);
  return { claim, a: of(a), b: of(b), fresh: count + 1 };
}

test("a proof is accepted in any chunks, with comments, deletions and a new variable", () => {
  const { claim, a, b, fresh } = twoXors();
  const text = `c by hand\n${fresh} ${a} 0\n${a} ${b} 0\n${a} 0\nd ${b} ${a} 0\n${b} 0\n0`;
  expect(flawOf(claim, bytes(text))).toBeUndefined();
  expect(flawOf(claim, [...text].flatMap(bytes))).toBeUndefined();
});

test("a proof that is cut, skips a step or is no text is rejected", () => {
  const { claim, a, b } = twoXors();
  const flaws = ["", `${a} ${b} 0`, "0", "a\x02\x00", `${"9".repeat(30)} 0`];
  expect(flaws.map((text) => flawOf(claim, bytes(text)))).toEqual([
    "it ends before it refutes the claim",
    "it ends before it refutes the claim",
    "line 1 does not follow",
    "line 1 is not text DRAT",
    "line 1 is not text DRAT",
  ]);
});

test("no run of random steps refutes a claim that can be satisfied", () => {
  let accepted = 0;
  for (const seed of range(200)) {
    const [random, formula] = [new Random(seed), new Formula()];
    const bits = range(4).map(() => formula.free());
    const values = new Map(bits.map((bit) => [bit, random.below(2)]));
    const isTrue = (bit) => values.get(bit & ~1) ^ (bit & 1);
    for (const _ of range(8)) {
      const [a, b] = range(2).map(() => random.pick(bits) ^ random.below(2));
      values.set(bits[bits.push(formula.and(a, b)) - 1], isTrue(a) & isTrue(b));
    }
    const claim = plainClaim("outputs", "", formula, [bits.at(-1) ^ isTrue(bits.at(-1)) ^ 1]);
    const numbers = new Numbers(claim);
    const known = [];
    numbers.clauses((clause) => known.push(clause));
    let proof = "";
    for (const _ of range(60)) {
      const clause = range(random.below(4)).map(() => (1 + random.below(numbers.count + 2)) * random.pick([1, -1]));
      const isDeletion = random.below(4) === 0;
      const line = isDeletion ? `d ${random.pick(known).join(" ")} 0\n` : `${clause.join(" ")} 0\n`;
      const flaw = flawOf(claim, bytes(proof + line));
      expect(flaw, `seed ${seed}\n${proof}${line}`).toBeDefined();
      if (flaw.startsWith("line")) continue;
      proof += line;
      if (!isDeletion) accepted += Number(known.push(clause) > 0);
    }
  }
  expect(accepted).toBeGreaterThan(1000);
});
