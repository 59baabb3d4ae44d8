import { GateNetwork } from "@careset/cnf";
import { range } from "@careset/core";
import { type Netlist, netName } from "@careset/netlist";
import { Formula } from "@careset/sat";
import { findClock } from "../clock.ts";

export interface UnrollingOptions {
  readonly cycles?: number;
  /** In so many of the first cycles, signals that the unknown start state leaves X are struck out. */
  readonly strike?: number;
  /** With flip-flops, also the gates that only outputs need. */
  readonly outputs?: boolean;
}

/** The conventional CNF of a circuit's gates, with a block for each cycle. A block's state is what the one before computes. */
export function conventionalFormula(netlist: Netlist, options: UnrollingOptions = {}): Formula {
  const { inputs, registers } = netlist;
  const { cycles = 1, strike = 0, outputs = false } = options;
  const shown = outputs || registers.length === 0 ? netlist.outputs : [];
  const roots = [...registers.map(({ next }) => next), ...shown.map(({ net }) => net)];
  // A block is one edge of one clock, and this refuses any other timing.
  if (cycles > 1 && registers.length > 0) findClock(netlist, roots);
  const [network, formula] = [new GateNetwork(netlist, roots), new Formula()];
  let before = { block: new Int32Array(), isUnknown: new Uint8Array(network.variables + 1).fill(1) };
  for (const cycle of range(cycles)) {
    const [block, isUnknown] = [new Int32Array(network.variables + 1), new Uint8Array(network.variables + 1)];
    const imageOf = (literal: number, own = block): number => Math.sign(literal) * own[Math.abs(literal)];
    for (const { state, next } of registers) {
      const [variable, source] = [network.literalOf(state), network.literalOf(next)];
      if (cycle > 0) block[variable] = imageOf(source, before.block);
      if (cycle < strike) isUnknown[variable] = before.isUnknown[Math.abs(source)];
    }
    for (const variable of cycle < strike ? network.unknowns : []) isUnknown[variable] = 1;
    const name = (literal: number, text: string): void => {
      const suffix = cycles > 1 ? `@${cycle + 1}` : "";
      formula.names.set(Math.abs(literal), `${literal < 0 ? "not " : ""}${text}${suffix}`);
    };
    for (let variable = 1; variable <= network.variables; variable++) {
      if (block[variable] !== 0) continue;
      block[variable] = formula.newVariable();
      const net = network.nets.items[variable];
      const isWhole = Math.abs(network.literalOf(net)) === variable;
      if (isWhole) name(imageOf(network.literalOf(net)), inputs[variable - 1]?.name ?? netName(netlist, net));
      else name(block[variable], `part of ${netName(netlist, net)}`);
    }
    for (const { net, name: port } of shown)
      formula.comments.push(`output ${imageOf(network.literalOf(net))} ${port}${cycles > 1 ? `@${cycle + 1}` : ""}`);
    for (let gate = 0; gate < network.results.length; gate++)
      for (const clause of struckClauses(network, gate, isUnknown))
        formula.addClause(clause.map((literal) => imageOf(literal)));
    before = { block, isUnknown };
  }
  return formula;
}

/** An AND that reads X is 0, and needs a known operand that is 0. Any other gate that reads X is X, and has no clauses. */
function struckClauses(network: GateNetwork, gate: number, isUnknown: Uint8Array): number[][] {
  const [operands, result] = [network.operandsOf(gate), network.results.items[gate]];
  const known = operands.filter((operand) => !isUnknown[Math.abs(operand)]);
  if (known.length === operands.length) return network.clausesOf(gate);
  if (known.length > 0 && !network.isXor(gate)) return [[-result], known.map((operand) => -operand)];
  isUnknown[Math.abs(result)] = 1;
  return [];
}
