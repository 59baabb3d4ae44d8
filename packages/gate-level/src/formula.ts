import { Gate, type Net, type NetlistBuilder } from "@careset/netlist";
import { driveTruth, MOST_INPUTS } from "./truth-table.ts";

/** A Boolean expression of a cell library: a name, or a gate over others. */
export type Formula = string | { readonly gate: Gate; readonly operands: readonly Formula[] };

const TOKEN = /[A-Za-z_][\w.$]*(?:\s*\[\d+(?::\d+)?\])?|\d\w*|\S/g;
const DEEPEST = 200;
/** From the loosest to the tightest. Two operands side by side are an AND. */
const LEVELS = [
  { gate: Gate.Or, signs: "+|" },
  { gate: Gate.And, signs: "*&" },
  { gate: Gate.Xor, signs: "^" },
];

/** Reads an expression as Liberty and genlib write it. `fail` makes the error. */
export function parseFormula(text: string, fail: (message: string) => Error): Formula {
  const tokens = (text.replace(/\\\s*\n|\\?"/g, " ").match(TOKEN) ?? []).map((token) => token.replace(/\s/g, ""));
  let at = 0;
  const unexpected = (): Error => fail(`cannot read "${text.trim()}" at ${tokens[at] ? `'${tokens[at]}'` : "its end"}`);
  const operand = (depth: number): Formula => {
    if (depth > DEEPEST || !/^[\w(!~]/.test(tokens[at] ?? "")) throw unexpected();
    const token = tokens[at++];
    let value: Formula = token;
    if (token === "!" || token === "~") return { gate: Gate.Nand, operands: [operand(depth + 1)] };
    if (/^(CONST)?[01]$/.test(token)) value = { gate: token.endsWith("1") ? Gate.And : Gate.Or, operands: [] };
    else if (token === "(") {
      value = chain(0, depth + 1);
      if (tokens[at] !== ")") throw unexpected();
      at++;
    }
    let inverted = false;
    for (; tokens[at] === "'"; at++) inverted = !inverted;
    return inverted ? { gate: Gate.Nand, operands: [value] } : value;
  };
  const chain = (level: number, depth: number): Formula => {
    if (level === LEVELS.length) return operand(depth);
    const { gate, signs } = LEVELS[level];
    const operands = [chain(level + 1, depth)];
    while (at < tokens.length) {
      if (signs.includes(tokens[at])) at++;
      else if (gate !== Gate.And || !/^[\w(!~]/.test(tokens[at])) break;
      operands.push(chain(level + 1, depth));
    }
    return operands.length > 1 ? { gate, operands } : operands[0];
  };
  const formula = chain(0, 0);
  if (at < tokens.length) throw unexpected();
  return formula;
}

export function namesIn(formula: Formula): string[] {
  return typeof formula === "string" ? [formula] : [...new Set(formula.operands.flatMap(namesIn))];
}

function evaluated(formula: Formula, bitOf: (name: string) => number): number {
  if (typeof formula === "string") return bitOf(formula);
  const { gate, operands } = formula;
  const ones = operands.reduce((sum: number, operand) => sum + evaluated(operand, bitOf), 0);
  if (gate === Gate.Xor) return ones % 2;
  return Number(gate === Gate.Or ? ones > 0 : (ones === operands.length) === (gate === Gate.And));
}

/** Libraries write every function as a sum of products, so the smallest gate for it is found again. */
export function driveFormula(builder: NetlistBuilder, net: Net, formula: Formula, netOf: (name: string) => Net): Net {
  const names = namesIn(formula);
  if (typeof formula === "string" || names.length <= MOST_INPUTS) {
    const table = (vector: number): number => evaluated(formula, (name) => (vector >> names.indexOf(name)) & 1);
    return driveTruth(builder, net, names.map(netOf), table);
  }
  const fanins = formula.operands.map((operand) => driveFormula(builder, builder.freshNet(), operand, netOf));
  return builder.drive(net, formula.gate, fanins);
}
