import { type Claim, ClauseWriter, Numbers } from "@careset/certificate";
import { type Deadline, range, Stopped, TILE_ROWS, TILE_WORDS } from "@careset/core";
import { Aig, FALSE, imageOf, type Literal, TRUE } from "@careset/netlist";
import { TernarySimulator } from "@careset/simulation";
import { type Graph, LocalSolver, type ProofLog, type SweepSettings, sweepGraph, Transcript } from "@careset/sweep";

const SWEEPS: readonly SweepSettings[] = [
  { acrossOnly: true, localConflicts: 300, mostUndecided: 100 },
  { acrossOnly: true, localConflicts: 5000, mostUndecided: 5 },
  { acrossOnly: true, localConflicts: 50_000, mostUndecided: 2 },
  { localConflicts: 3000, mostUndecided: 20 },
];
const SLICE_CONFLICTS = 5000;
/** The search forgets what it has learned once it carries more than this: little between questions, more within one. */
const [BURDEN, LONG_BURDEN] = [20_000, 1_000_000];

/** Writes a DRAT proof of a claim. It gives false if the claim is not true. */
export function prove(claim: Claim, write: (bytes: Uint8Array) => void, deadline: Deadline): boolean {
  const writer = new ClauseWriter(write);
  const holds = new ClaimProver(claim, writer, deadline).run();
  writer.clause([]);
  writer.flush();
  return holds;
}

class ClaimProver {
  private readonly numbers: Numbers;
  private readonly log: ProofLog;
  private aig = new Aig();
  private transcript: Transcript;
  private solver: LocalSolver;
  /** The literals of the graph that the claim takes for granted. */
  private readonly given: Literal[] = [];
  private readonly images: Int32Array;
  /** For each node of the graph, the literal that it was merged with, or its own. */
  private readonly merged: Int32Array;

  constructor(
    private readonly claim: Claim,
    private readonly writer: ClauseWriter,
    private readonly deadline: Deadline,
  ) {
    const { count } = claim.formula;
    this.numbers = new Numbers(claim);
    this.log = {
      add: (clause) => writer.clause(clause.map(this.numbers.of)),
      remove: (clause) => this.remove(clause.map(this.numbers.of)),
    };
    this.transcript = new Transcript(this.log);
    this.solver = new LocalSolver(this.aig, count + 1, this.transcript);
    this.images = new Int32Array(count);
    this.merged = Int32Array.from(this.images, (_, node) => 2 * node);
  }

  run(): boolean {
    const { cubes, seam, wrongIn } = this.claim;
    const ownSeam = this.build();
    if (ownSeam === undefined || !this.proveRows()) return false;
    const wrong = wrongIn(cubes.rows).map((bit) => this.imageOf(bit));
    const left = seam === undefined ? wrong : this.swept(wrong, ownSeam);
    return left.every((literal) => this.exclude([literal]));
  }

  private readonly remove = (clause: readonly number[]): void => {
    this.writer.text("d ");
    this.writer.clause(clause);
  };

  private imageOf(bit: Literal): Literal {
    let literal = imageOf(this.images, bit);
    while (imageOf(this.merged, literal) !== literal) literal = imageOf(this.merged, literal);
    return literal;
  }

  /** Builds the graph, and merges the two sides of each equality as it comes. Returns the seam, unless one fails. */
  private build(): number | undefined {
    const { aig, images, transcript } = this;
    const { formula, equalities } = this.claim;
    let [node, seam] = [1, 0];
    const buildUpTo = (count: number): void => {
      for (; node < count; node++) {
        if (node === this.claim.seam) seam = aig.count;
        const [a, b] = [formula.left.items[node], formula.right.items[node]];
        images[node] = a < 0 ? aig.addInput() : aig.and(this.imageOf(a), this.imageOf(b));
        transcript.built(2 * node, images[node]);
      }
    };
    for (const { own, other, holds, count, isGiven } of equalities) {
      buildUpTo(count);
      const [a, b] = [this.imageOf(own), this.imageOf(other)];
      if (a === b) continue;
      if (isGiven) {
        this.given.push(this.imageOf(holds));
        transcript.exclude([a, b ^ 1]);
        transcript.exclude([a ^ 1, b]);
      } else if (!this.exclude([a, b ^ 1]) || !this.exclude([a ^ 1, b])) return undefined;
      for (const clause of isGiven ? [] : [[holds, own], [holds]]) this.log.add(clause);
      const [from, to] = a > TRUE ? [a, b] : [b, a];
      if (from > TRUE && from !== (to ^ 1)) this.merged[from >> 1] = to ^ (from & 1);
    }
    buildUpTo(formula.count);
    // What the equalities have shown needs no search.
    for (const { holds, isGiven } of equalities)
      if (!isGiven && holds > TRUE) this.images[holds >> 1] = TRUE ^ (holds & 1);
    return seam;
  }

  /** Proves that some literals are never all true, and logs that. */
  private exclude(literals: readonly Literal[], isLogged = true): boolean {
    const { solver, given, deadline } = this;
    if (literals.includes(FALSE)) return true;
    if (solver.burden > BURDEN) solver.forget();
    // Most of them hold without what is given, which costs time in every call.
    let answer = given.length > 0 ? solver.solve(literals, 10) : "unknown";
    for (
      let [isFirst, most] = [true, LONG_BURDEN];
      answer !== "unsat" && (isFirst || answer === "unknown");
      isFirst = false
    ) {
      if (deadline.expired) throw new Stopped(deadline.reason ?? "timeout");
      if (solver.burden > most) {
        solver.forget();
        most *= 1.5;
      }
      answer = solver.solve([...literals, ...given], SLICE_CONFLICTS);
    }
    if (answer === "unsat" && isLogged) this.transcript.exclude(literals);
    return answer === "unsat";
  }

  /** What ternary simulation shows of a cube follows by unit propagation. The search takes the rest. */
  private proveRows(): boolean {
    const { claim, aig, numbers, writer, transcript } = this;
    const { cubes } = claim;
    if (cubes.rows === 0) return true;
    const roots = new Set<Literal>();
    for (const row of range(cubes.rows)) for (const bit of claim.wrongIn(row)) roots.add(this.imageOf(bit));
    const simulator = new TernarySimulator(aig, roots);
    for (let row = 0; row < cubes.rows; row++) {
      const lane = row % TILE_ROWS;
      if (lane === 0) simulator.run(cubes.tile(row / TILE_ROWS));
      const isFalse = (literal: Literal): boolean =>
        ((simulator.words[simulator.railOf(literal ^ 1) * TILE_WORDS + (lane >> 5)] >>> lane) & 1) === 1;
      const open = claim
        .wrongIn(row)
        .map((bit) => this.imageOf(bit))
        .filter((literal) => !isFalse(literal));
      const cube = open.length > 0 ? cubes.columnsOf(row).map((column) => aig.inputs[column >> 1] ^ (~column & 1)) : [];
      for (const literal of open) {
        if (!this.exclude([...cube, literal], false)) return false;
        writer.clause([-numbers.chosen(row), numbers.of(transcript.nameOf(literal ^ 1))]);
      }
      writer.clause([-numbers.chosen(row)]);
      numbers.clausesOfCase(row, this.remove);
    }
    return true;
  }

  /** Merges the two designs, and goes on with the graph that is left. */
  private swept(wrong: readonly Literal[], seam: number): readonly Literal[] {
    const { deadline, log } = this;
    let graph: Graph = { aig: this.aig, seam, proof: { log, names: this.transcript.names.view() } };
    let roots = wrong.filter((literal) => literal !== FALSE);
    for (const settings of SWEEPS) {
      if (roots.length === 0) return roots;
      const observer = { deadline, roots: () => roots, simulated: () => {}, shouldStop: () => deadline.expired };
      const next = sweepGraph(graph, observer, settings);
      [graph, roots] = [next, next.roots.filter((literal) => literal !== FALSE)];
    }
    this.aig = graph.aig;
    this.transcript = new Transcript(log);
    for (const name of graph.proof?.names.subarray(1) ?? []) this.transcript.names.push(name);
    this.solver = new LocalSolver(this.aig, this.aig.count, this.transcript);
    return roots;
  }
}
