// Breaks each engine on purpose, one edit at a time, and sees that a test fails, and that no false pass gets a
// certificate that is accepted. It edits the checkout and puts each file back, so run it in a copy.
// Usage: npx tsx tools/trust/break-engines.ts [PATTERN OF A FILE'S NAME]
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../build/layout.ts";

/** A file under packages/, a piece of it, what that becomes, and the tests to run. */
const BREAKS: readonly (readonly [string, string, string, ...string[]])[] = [
  ["cnf/src/aig-encoder.ts", "sink.addClause([-output, factor]);", "", "packages/cnf"],
  ["cnf/src/aig-encoder.ts", "[select, low, -output]", "[select, -low, -output]", "packages/cnf"],
  [
    "cnf/src/prohibitive.ts",
    "sink.addClause([input, ...off])",
    "sink.addClause([-input, ...off])",
    "engines.test",
    "-t",
    "fr sat-log with cadical",
  ],
  ["cnf/src/intervals.ts", "part >= 0 && isFree[word ^ bit ^ part]", "part >= 0", "packages/cnf"],
  ["sweep/src/parity.ts", "isOdd[0] ^= literal & 1;", "", "adders.test", "-t", "parities"],
  ["verify/src/problem/cofactor.ts", "size + 1 - (at & 1)", "size + 1", "datapaths.test", "-t", "shards"],
  ["cnf/src/gate-network.ts", "[a, -b, result]", "[a, -b, -result]", "lanes.test"],
  ["verify/src/engines/simulate.ts", "words[at] &= ~isTrue", "words[at] = 0", "engines.test", "-t", "fr simulate "],
  ["verify/src/engines/simulate.ts", "words[at] & isFalse;", "words[at] & isFalse & 0x7fffffff;", "lanes.test"],
  ["verify/src/engines/exhaust.ts", "block < end &&", "block < Math.max(1, end - 1) &&", "lanes.test"],
  ["verify/src/engines/unfold.ts", "else if (isLast) ledger", "else ledger", "lanes.test"],
  [
    "verify/src/engines/split.ts",
    "this.pushChild(lane, slot, pick ^ 1);",
    "",
    "engines.test",
    "-t",
    "fr split on inputs",
  ],
  [
    "verify/src/engines/sat-cubes.ts",
    "index < core.length; index++",
    "index < core.length - 1; index++",
    "engines.test",
    "-t",
    "fr sat-cubes with cadical",
  ],
  [
    "verify/src/engines/justify.ts",
    "(clashes[lane >> 5] >>> lane) & 1",
    "((clashes[lane >> 5] >>> lane) & 1) | (lane >> 6)",
    "lanes.test",
  ],
  [
    "sweep/src/adders/heap.ts",
    "if (above.length > 0 && low >> BigInt(width) !== high >> BigInt(width)) return false;",
    "",
    "adders.test",
  ],
  ["sweep/src/adders/add-up.ts", "aig.and(c, half)", "aig.and(c, a)", "adders.test"],
  ["sweep/src/adders/relations.ts", "if (squares !== 0) continue;", "", "relations.test"],
  ["sweep/src/adders/guesses.ts", 'return answer === "unsat";', "return true;", "relations.test"],
  ["sweep/src/adders/factors.ts", " - middle * HALF", "", "relations.test"],
  ["sweep/src/adders/shrink.ts", "new Lattice(order, TOP_COLUMNS)", "new Lattice(order, 1)", "relations.test"],
  ["sweep/src/adders/plain-bits.ts", `=== "unsat"`, `!== "unknown"`, "adders.test", "-t", "halves"],
  ["yosys/src/gates/narrow-factors.ts", "Math.max(a, b) + 1", "Math.max(a, b)", "read.test", "-t", "products"],
  ["verify/src/problem/parts.ts", "imageOf(images, part.goals[goal].literal)", "TRUE", "parts.test"],
  ["verify/src/engines/cycle-ahead.ts", "range(2 ** resets.length)", "range(1)", "cycle-ahead.test"],
  ["sweep/src/adders/last-adder.ts", "first ^ (image & 1)", "first", "relations.test"],
  [
    "netlist/src/decompose.ts",
    "aig.xor(a, aig.and(select ^ 1, b))",
    "aig.xor(a, aig.and(select, b))",
    "decompose.test",
  ],
  ["sweep/src/exhaust-cut.ts", "block < blocks; block++", "block < blocks / 2; block++", "adders.test"],
  ["sweep/kernel/analysis.ts", "node.level === 0) return true;", "node.level <= 1) return true;", "search.test"],
  ["sweep/kernel/gates.ts", "assign(2 * gate, node, other >> 1)", "assign(2 * gate, node, 0)", "search.test"],
  ["sweep/kernel/clauses.ts", "if (at < size) {", "if (at < size - 1) {", "search.test"],
  ["sweep/kernel/search.ts", "target > 0 &&", "target > 1 &&", "search.test"],
  ["sweep/src/prover.ts", "      [a ^ 1, b],\n", "", "search.test"],
  [
    "verify/src/pairing/comparisons.ts",
    "if (a.load || b.load)",
    "if (a.load && b.load)",
    "circuits.test",
    "-t",
    "and registers",
  ],
  ["verify/src/problem/shard.ts", "turn + 1 === count", "turn === count", "lanes.test"],
  [
    "sequence/src/search/bounded.ts",
    "board.exclude(length)",
    "board.exclude(length + 1)",
    "sequences.test",
    "-t",
    "cadical.* ternary lengths",
  ],
  [
    "reach/src/pdr.ts",
    "this.ask(level - 1, arrivals, cube)",
    "this.ask(0, arrivals, cube)",
    "sequences.test",
    "-t",
    "reachability on a sample",
  ],
  ["reach/src/correspondence.ts", "          held = false;", "", "reach.test", "-t", "depth 1"],
  ["reach/src/correspondence.ts", "  yield* holdsAtStart();", "", "reach.test", "-t", "correspondence"],
  ["reach/src/judge.ts", 'first === "unsat" ?', "false ?", "reach.test", "-t", "depth 1"],
  ["reach/src/invariant.ts", "[true, false]", "[false]", "reach.test", "-t", "second check"],
  ["reach/src/reduce.ts", "rows[row][column] & 1", "~rows[row][column] & 1", "reach.test", "-t", "table"],
  ["verify/src/pairing/product.ts", "...step.wrong, ...parted,", "...step.wrong,", "over-time.test", "-t", "rare"],
  ["verify/src/pairing/stepper.ts", "aig.and(before.zero, after.one)", "after.one", "over-time.test", "-t", "latches"],
  ["verify/src/pairing/start-states.ts", "??= aig.addInput()", "??= FALSE", "over-time.test", "-t", "unreset"],
  [
    "simulation/kernel/binary.ts",
    "at < BLOCK_BYTES; at += 16",
    "at < BLOCK_BYTES - 16; at += 16",
    "packages/simulation",
  ],
  ["simulation/kernel/ternary.ts", "v128.and(atMostOne, isFalse), none)", "atMostOne, none)", "packages/simulation"],
];

const node = (cwd: string, ...args: string[]): string =>
  spawnSync(process.execPath, args, { cwd, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" }, timeout: 90_000 })
    .stdout;
const buildKernel = (file: string): unknown =>
  execFileSync(process.execPath, ["--import", "tsx", join(root, "tools/build/kernel.ts")], {
    cwd: join(root, "packages", file.split("/")[0]),
  });

for (const [file, piece, broken, ...tests] of BREAKS.filter(([name]) => name.match(process.argv[2] ?? ""))) {
  const path = join(root, "packages", file);
  const original = readFileSync(path, "utf8");
  if (!original.includes(piece)) throw new Error(`${file} no longer has '${piece}'`);
  try {
    writeFileSync(
      path,
      original.replace(piece, () => broken),
    );
    if (file.includes("/kernel/")) buildKernel(file);
    // A run that finds no test or does not end also exits with an error, so look for a test that failed.
    const noticed = /Tests +\d+ failed/.test(
      node(root, "node_modules/vitest/vitest.mjs", "run", "--bail=1", "--maxWorkers=1", ...tests),
    );
    const isSafe = /Tests +1 passed/.test(
      node(root, "node_modules/vitest/vitest.mjs", "run", "certify.test", "-t", "whatever"),
    );
    console.log(
      `${noticed ? "noticed" : "MISSED "}, ${isSafe ? "not certified" : "CERTIFIED OR HUNG"} ${file}: ${piece}`,
    );
    if (!noticed || !isSafe) process.exitCode = 1;
  } finally {
    writeFileSync(path, original);
    if (file.includes("/kernel/")) buildKernel(file);
  }
}
