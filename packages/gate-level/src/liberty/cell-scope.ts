import { InputError, IntList, range } from "@careset/core";
import { Gate, type Net, NetlistBuilder } from "@careset/netlist";
import { Model } from "@careset/netlist/hierarchy";
import { driveFormula, type Formula, parseFormula } from "../formula.ts";
import type { Statement } from "./syntax.ts";

/** A cell while it is being modelled: its gates so far, and what its names stand for. */
export class CellScope {
  readonly model: Model;
  readonly builder: NetlistBuilder;
  readonly supplies = new Map<string, 0 | 1>();
  /** A pin has one net. A bus, a bundle or the state of a bank has one for each member, in their order. */
  private readonly signals = new Map<string, readonly Net[]>();

  constructor(
    readonly name: string,
    readonly file: string,
    line: number,
  ) {
    this.builder = new NetlistBuilder(name, file);
    this.builder.line = line;
    this.builder.shared = new IntList();
    this.model = new Model(this.builder, line);
    this.model.isCell = this.model.isUnordered = true;
  }

  refusal({ line }: Statement, cause: string): InputError {
    return new InputError(`cannot model the cell '${this.name}': ${cause}`, { file: this.file, line });
  }

  define(at: Statement, name: string, nets: readonly Net[] = [this.builder.freshNet()]): readonly Net[] {
    if (this.signals.has(name)) throw this.refusal(at, `'${name}' is defined twice`);
    this.signals.set(name, nets);
    return nets;
  }

  /** What a name means to one member of a bus, bundle or bank. */
  netOf(at: Statement, name: string, member: Member): Net {
    const level = this.supplies.get(name);
    if (level !== undefined) return this.builder.constant(level);
    const nets = this.signals.get(name) ?? namesInRange(name).flatMap((bit) => this.signals.get(bit) ?? Number.NaN);
    if (nets.some(Number.isNaN)) throw this.refusal(at, `'${at.name}' reads '${name}', which it does not have`);
    if (nets.length !== 1 && nets.length !== member.of)
      throw this.refusal(at, `'${name}' has ${nets.length} bits where ${member.of} are needed`);
    return nets[nets.length === 1 ? 0 : member.index];
  }

  formulaOf(attribute: Statement): Formula {
    return parseFormula(attribute.values.join(" "), (message) => this.refusal(attribute, message));
  }

  /** The net with the value of an attribute. */
  build(attribute: Statement, member: Member, net?: Net): Net {
    const { builder } = this;
    const formula = this.formulaOf(attribute);
    const netOf = (name: string): Net => this.netOf(attribute, name, member);
    if (typeof formula === "string" && net === undefined) return netOf(formula);
    return driveFormula(builder, net ?? builder.freshNet(), formula, netOf);
  }

  not(net: Net): Net {
    return this.builder.gate(Gate.Nand, net);
  }
}

export interface Member {
  readonly index: number;
  readonly of: number;
}

export const WIDEST_BUS = 1 << 16;

/** `D[2:0]` as `D[2]`, `D[1]` and `D[0]`; any other name as it is. */
export function namesInRange(name: string): string[] {
  const [, stem, from, to] = /^(.+)\[(\d+):(\d+)\]$/.exec(name) ?? [];
  const width = Math.abs(Number(from) - Number(to)) + 1;
  if (stem === undefined || width > WIDEST_BUS) return [name];
  return range(width).map((step) => `${stem}[${Number(from) + (Number(from) < Number(to) ? step : -step)}]`);
}
