import { GateNetwork } from "@careset/cnf";
import { range } from "@careset/core";
import { Aig } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import type { Solver } from "@careset/sat";
import type { Board } from "../board.ts";
import type { Machine, Sequence } from "../machine.ts";

/** The clauses of one gate in one cycle, once the unknown operands are struck out of them. */
interface Fragment {
  readonly cycle: number;
  readonly gate: number;
  /** The variable that switches the clauses on. */
  readonly selector: number;
}

/** At each length: how many guesses may turn out to leave a target unknown. */
const MOST_RETREATS = 200;

/**
 * The method of Cheremisinova's "Search algorithm for shortest synchronizing sequences using Boolean satisfiability".
 * A signal has one variable, and an unknown signal's literals are struck out of the clauses, which forces each gate
 * that reads it to have a controlling operand. Where that cannot be, the gate is made unknown too. Which gate of a core
 * to give up is a guess, and only a few are taken back, so failing at one length proves nothing.
 */
export function searchFragments(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  return workshop.withSolver(new Aig(), function* ({ solver }): Task<undefined> {
    const blocks = new Blocks(machine, solver);
    for (let length = 1; length <= board.maxLength; length++) {
      const guesses = [new Set<string>()];
      for (let retreats = 0; guesses.length > 0 && retreats < MOST_RETREATS; ) {
        yield;
        const dropped = guesses.pop() as Set<string>;
        const formula = blocks.build(length, dropped);
        if (!formula) {
          retreats++;
          continue;
        }
        const { fragments, goal } = formula;
        if (yield* workshop.solve(solver, [...goal, ...fragments.map(({ selector }) => selector)])) {
          return void board.offer(blocks.sequence(length), "fragment search");
        }
        const core = yield* smallCore(solver, goal, fragments, workshop);
        for (const { cycle, gate } of core.reverse()) guesses.push(new Set(dropped).add(`${cycle} ${gate}`));
      }
    }
    return undefined;
  });
}

/** The solver's core, or where it gives none, one found by deleting ever smaller runs of fragments. */
function* smallCore(
  solver: Solver,
  goal: readonly number[],
  fragments: readonly Fragment[],
  workshop: Workshop,
): Task<Fragment[]> {
  const selectors = new Set(solver.core());
  let core = fragments.filter(({ selector }) => selectors.has(selector));
  for (
    let size = solver.abilities.cores ? 0 : Math.ceil(core.length / 2);
    size > 0;
    size = size === 1 ? 0 : Math.ceil(size / 2)
  ) {
    for (let at = 0; at < core.length; ) {
      const rest = core.toSpliced(at, size);
      if (yield* workshop.solve(solver, [...goal, ...rest.map(({ selector }) => selector)])) at += size;
      else core = rest;
    }
  }
  return core;
}

/** The conventional CNF, block after block. The clauses of a gate are added once for each pattern of unknown operands. */
class Blocks {
  private readonly network: GateNetwork;
  private readonly variables: Int32Array[] = [];
  private readonly selectors = new Map<string, number>();

  constructor(
    private readonly machine: Machine,
    private readonly solver: Solver,
  ) {
    const { netlist } = machine.question;
    this.network = new GateNetwork(
      netlist,
      machine.registers.map((register) => netlist.registers[register].next),
    );
  }

  /** The formula with the dropped gates unknown, unless that leaves a target unknown. */
  build(length: number, dropped: ReadonlySet<string>): { fragments: Fragment[]; goal: number[] } | undefined {
    const { network } = this;
    const { netlist, targets, wanted } = this.machine.question;
    const fragments: Fragment[] = [];
    const pending: (() => void)[] = [];
    let unknown = new Uint8Array(network.variables + 1).fill(1);
    const nextOf = (register: number): number => network.literalOf(netlist.registers[register].next);
    for (const cycle of range(length)) {
      const [before, now] = [unknown, new Uint8Array(unknown.length)];
      for (const variable of network.unknowns) now[variable] = 1;
      for (const register of this.machine.registers)
        now[network.literalOf(netlist.registers[register].state)] = before[Math.abs(nextOf(register))];
      for (let gate = 0; gate < network.results.length; gate++) {
        const pattern = network.operandsOf(gate).map((operand) => now[Math.abs(operand)]);
        const tainted = pattern.includes(1);
        if (tainted && (network.isXor(gate) || !pattern.includes(0) || dropped.has(`${cycle} ${gate}`))) {
          now[Math.abs(network.results.items[gate])] = 1;
          continue;
        }
        pending.push(() => {
          const selector = this.encode(cycle, gate, pattern.join(""), now);
          if (tainted) fragments.push({ cycle, gate, selector });
        });
      }
      unknown = now;
    }
    if (targets.some((register) => unknown[Math.abs(nextOf(register))])) return undefined;
    for (const encode of pending) encode();
    return {
      fragments,
      goal: [...wanted].map(([register, value]) => this.literalAt(length - 1, nextOf(register)) * (value ? 1 : -1)),
    };
  }

  sequence(length: number): Sequence {
    const { inputs } = this.machine.question;
    return range(length).map((cycle) =>
      Uint8Array.from(inputs, (input) => (this.solver.value(this.variables[cycle][input + 1]) ? 1 : 0)),
    );
  }

  /** A gate with known operands always holds, and needs no selector. */
  private encode(cycle: number, gate: number, pattern: string, unknown: Uint8Array): number {
    const key = `${cycle} ${gate} ${pattern}`;
    const known = this.selectors.get(key);
    if (known !== undefined) return known;
    const selector = pattern.includes("1") ? this.solver.newVariable() : 0;
    for (const clause of this.network.clausesOf(gate)) {
      const kept = clause
        .filter((literal) => !unknown[Math.abs(literal)])
        .map((literal) => this.literalAt(cycle, literal));
      this.solver.addClause(selector ? [...kept, -selector] : kept);
    }
    this.selectors.set(key, selector);
    return selector;
  }

  private literalAt(cycle: number, literal: number): number {
    while (this.variables.length <= cycle) this.addBlock();
    return Math.sign(literal) * this.variables[cycle][Math.abs(literal)];
  }

  /** A block's registers are the very variables that the block before it computes. */
  private addBlock(): void {
    const { network, solver, variables } = this;
    const { netlist, held } = this.machine.question;
    const block = Int32Array.from({ length: network.variables + 1 }, () => solver.newVariable());
    for (const register of variables.length > 0 ? this.machine.registers : []) {
      const { state, next } = netlist.registers[register];
      block[network.literalOf(state)] = this.literalAt(variables.length - 1, network.literalOf(next));
    }
    for (const [input, value] of held) solver.addClause([block[input + 1] * (value ? 1 : -1)]);
    variables.push(block);
  }
}
