import { GateNetwork } from "@careset/cnf";
import { range, workClock } from "@careset/core";
import type { Solver } from "@careset/sat";
import type { Machine, Sequence } from "../machine.ts";

/** The clauses of one gate in one cycle, once the unknown operands are struck out of them. */
export interface Fragment {
  readonly cycle: number;
  readonly gate: number;
  readonly struck: readonly number[];
  /** The variable that switches the clauses on. */
  readonly selector: number;
}

/** The conventional CNF, block after block. The clauses of a gate are added once for each pattern of unknown operands. */
export class Blocks {
  readonly network: GateNetwork;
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

  /** The formula with the dropped gates unknown. */
  build(
    length: number,
    isDropped: (cycle: number, gate: number) => boolean,
  ): { fragments: Fragment[]; goal: number[] } {
    const { network } = this;
    const { netlist, wanted } = this.machine.question;
    const fragments: Fragment[] = [];
    while (this.variables.length < length) this.addBlock();
    workClock.charge(1000 * length * network.results.length);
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
        if (tainted && (network.isXor(gate) || !pattern.includes(0) || isDropped(cycle, gate))) {
          now[Math.abs(network.results.items[gate])] = 1;
          continue;
        }
        const selector = this.encode(cycle, gate, pattern.join(""), now);
        if (tainted)
          fragments.push({ cycle, gate, selector, struck: network.operandsOf(gate).filter((_, at) => pattern[at]) });
      }
      unknown = now;
    }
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
