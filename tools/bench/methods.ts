// Repeats the experiment of "SAT-based method of verification using logarithmic encoding" with every method.
// Usage: npx tsx tools/bench/methods.ts [SECONDS] [CUBES...]
import { Deadline, withCommas } from "@careset/core";
import { nodeWatchdog } from "@careset/core/node";
import { loadCadical } from "@careset/sat-cadical";
import { loadMinisat } from "@careset/sat-minisat";
import { generatePair, METHODS, type Method, verify } from "@careset/verify";

const [limit = 30, ...given] = process.argv.slice(2).map(Number);
const SOLVERS = [loadCadical, () => loadMinisat()];

console.log(
  "| Cubes | Method | Code variables | Variables | Clauses | Literals | CaDiCaL | MiniSat |\n|--:|---|--:|--:|--:|--:|--:|--:|",
);
for (const cubes of given.length > 0 ? given : [1000, 8000, 32000]) {
  const { spec, netlist } = generatePair({ inputs: 64, outputs: 32, gates: 500, cubes, seed: 1 });
  const run = async (method: Method, load: (typeof SOLVERS)[number]) => {
    const backend = await load();
    const started = performance.now();
    const verdict = await verify(spec, netlist, {
      method,
      solver: () => backend,
      deadline: new Deadline(limit, nodeWatchdog),
    });
    if (verdict.status === "fail") throw new Error(`${method} refuted a pair that holds`);
    return { verdict, milliseconds: performance.now() - started };
  };
  await run("auto", loadCadical);
  for (const method of METHODS) {
    const runs = [await run(method, SOLVERS[0]), await run(method, SOLVERS[1])];
    const sizes = runs[0].verdict.engines.at(-1)?.statistics ?? {};
    const counts = ["codeVariables", "variables", "clauses", "literals"].map((name) =>
      name in sizes ? withCommas(Number(sizes[name])) : "",
    );
    const times = runs.map(({ verdict, milliseconds }) =>
      verdict.status === "pass" ? `${(milliseconds / 1000).toFixed(2)} s` : `over ${limit} s`,
    );
    console.log(`| ${[withCommas(cubes), `\`${method}\``, ...counts, ...times].join(" | ")} |`);
  }
}
