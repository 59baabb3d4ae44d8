import type { GateNetwork } from "@careset/cnf";
import type { Solver } from "@careset/sat";
import type { Machine } from "../machine.ts";
import type { Fragment } from "./blocks.ts";

/** Which gates to make unknown, as a formula with a variable for "this signal is known in this cycle". */
export class Choices {
  private readonly known: Int32Array[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly network: GateNetwork,
    private readonly solver: Solver,
  ) {}

  /** The assumptions for one length. They hold a variable of that length's own, for what is learned of it alone. */
  targetsKnownAfter(length: number): number[] {
    const { netlist, targets } = this.machine.question;
    while (this.known.length < length) this.addCycle();
    const guard = this.solver.newVariable();
    for (const register of targets)
      this.solver.addClause([-guard, this.at(length - 1, this.network.literalOf(netlist.registers[register].next))]);
    return [guard];
  }

  isDropped(cycle: number, gate: number): boolean {
    return !this.solver.value(this.at(cycle, this.network.results.items[gate]));
  }

  /** These fragments cannot all hold: one of their gates is unknown, or an operand that was struck out is known. */
  forbid(core: readonly Fragment[], guards: readonly number[]): void {
    const ways = core.flatMap(({ cycle, gate, struck }) => [
      -this.at(cycle, this.network.results.items[gate]),
      ...struck.map((operand) => this.at(cycle, operand)),
    ]);
    this.solver.addClause([...ways, ...guards.map((guard) => -guard)]);
  }

  private at(cycle: number, literal: number): number {
    return this.known[cycle][Math.abs(literal)];
  }

  private addCycle(): void {
    const { network, solver, machine } = this;
    const { netlist } = machine.question;
    const block = Int32Array.from({ length: network.variables + 1 }, () => solver.newVariable());
    const cycle = this.known.push(block) - 1;
    for (const input of netlist.inputs.keys()) solver.addClause([block[input + 1]]);
    for (const variable of network.unknowns) solver.addClause([-block[variable]]);
    for (const register of machine.registers) {
      const { state, next } = netlist.registers[register];
      if (cycle === 0) solver.addClause([-block[network.literalOf(state)]]);
      else block[network.literalOf(state)] = this.at(cycle - 1, network.literalOf(next));
    }
    for (let gate = 0; gate < network.results.length; gate++) {
      const result = this.at(cycle, network.results.items[gate]);
      const operands = network.operandsOf(gate).map((operand) => this.at(cycle, operand));
      solver.addClause([result, ...operands.map((operand) => -operand)]);
      if (network.isXor(gate)) for (const operand of operands) solver.addClause([-result, operand]);
      else if (operands.length > 0) solver.addClause([-result, ...operands]);
    }
  }
}
