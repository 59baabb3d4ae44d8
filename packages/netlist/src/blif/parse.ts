import {
  didYouMean,
  InputError,
  IntList,
  limitsOf,
  type ReadOptions,
  type Source,
  showByte,
  textBytes,
} from "@careset/core";
import { NetlistBuilder } from "../builder.ts";
import { DASH, Gate, type Net, type Trigger } from "../netlist.ts";
import { BlifLines } from "./lines.ts";
import type { BlifModel } from "./model.ts";

const DOT = 46;
const TRIGGERS = new Map<string, Trigger>([
  ["re", "rise"],
  ["fe", "fall"],
  ["ah", "high"],
  ["al", "low"],
  ["as", "async"],
]);
const WITHOUT_LOGIC =
  /^\.(area|delay|wire|wire_load_slope|cycle|clock_event|attr|attrib|(default_)?(input_(arrival|drive)|output_(required|load)|max_input_load)|and_gate_delay|latch_order|code)$/;
const KEYWORDS = [
  ".model",
  ".inputs",
  ".outputs",
  ".names",
  ".latch",
  ".subckt",
  ".gate",
  ".conn",
  ".exdc",
  ".clock",
  ".end",
];

/** Reads the models of one file, in order, and the files that it asks to have searched. */
export function parseModels(source: Source, options: ReadOptions): { models: BlifModel[]; searches: string[] } {
  const parser = new BlifParser(source, options);
  parser.parse();
  return parser;
}

class BlifParser {
  readonly models: BlifModel[] = [];
  readonly searches: string[] = [];
  private readonly lines: BlifLines;
  private readonly file: string;
  private readonly options: ReadOptions;
  private readonly nets = new IntList();
  private readonly row = new IntList();
  private current: BlifModel | undefined;
  /** The gate whose rows are being read, or -1. */
  private table: Net = -1;
  /** Whether the last cell was an instance, so that `.cname` and `.param` belong to it. */
  private annotated = false;
  private clocks: Net[] = [];

  constructor(source: Source, options: ReadOptions) {
    this.lines = new BlifLines(textBytes(source));
    this.file = source.file;
    this.options = options;
  }

  parse(): void {
    const { lines } = this;
    while (lines.advance()) {
      const start = lines.starts.items[0];
      if (lines.bytes[start] !== DOT) this.readRow();
      else if (isNames(lines.bytes, start, lines.ends.items[0])) this.readTable();
      else this.readKeyword(lines.word(0).toLowerCase());
    }
    this.endModel();
    if (this.models.length === 0) throw new InputError("the file has no model", { file: this.file });
  }

  private error(message: string): InputError {
    return new InputError(message, { file: this.file, line: this.lines.line });
  }

  private newModel(name: string): BlifModel {
    return {
      builder: new NetlistBuilder(name, this.file, limitsOf(this.options)),
      instances: [],
      line: this.lines.line,
    };
  }

  private get model(): BlifModel {
    if (!this.current) {
      if (this.models.length > 0) throw this.error(`'${this.lines.word(0)}' stands after '.end', outside any model`);
      this.current = this.newModel("top");
      this.models.push(this.current);
    }
    this.current.builder.line = this.lines.line;
    return this.current;
  }

  private netAt(index: number): Net {
    const { lines } = this;
    return this.model.builder.netAt(lines.bytes, lines.starts.items[index], lines.ends.items[index]);
  }

  private endModel(): void {
    const builder = this.current?.builder;
    for (const clock of new Set(this.clocks)) if (builder?.gates[clock] === Gate.Undriven) builder.addInput(clock);
    this.clocks = [];
    this.current = undefined;
  }

  private readKeyword(keyword: string): void {
    const { lines } = this;
    const operands = Array.from({ length: lines.count - 1 }, (_, at) => at + 1);
    this.table = -1;
    switch (keyword) {
      case ".model":
        this.endModel();
        this.current = this.newModel(lines.count > 1 ? lines.word(1) : "top");
        this.models.push(this.current);
        break;
      case ".end":
        this.endModel();
        break;
      case ".input":
      case ".inputs":
        for (const at of operands) this.model.builder.addInput(this.netAt(at));
        break;
      case ".output":
      case ".outputs":
        for (const at of operands) this.model.builder.addOutput(this.netAt(at));
        break;
      case ".clock":
        for (const at of operands) this.clocks.push(this.netAt(at));
        break;
      case ".latch":
        this.annotated = false;
        this.readLatch();
        break;
      case ".conn":
      case ".barbuf":
        if (lines.count !== 3) throw this.error(`'${keyword}' takes two nets`);
        this.model.builder.drive(this.netAt(2), Gate.And, [this.netAt(1)]);
        break;
      case ".subckt":
      case ".gate":
        this.readInstance(keyword, operands.slice(1));
        break;
      case ".cname":
      case ".param":
        this.annotateInstance(keyword);
        break;
      case ".blackbox":
        this.model.blackBox = true;
        break;
      case ".exdc": {
        const { model } = this;
        if (model !== this.models.at(-1)) throw this.error("a model has only one '.exdc'");
        this.endModel();
        this.current = model.dontCare = this.newModel("exdc");
        break;
      }
      case ".start_kiss": {
        // SIS writes the table that the logic was made from. The logic alone is the circuit.
        const [start, { model }] = [this.error("'.start_kiss' has no '.end_kiss'"), this];
        model.tableLine = lines.line;
        do if (!lines.advance()) throw start;
        while (lines.word(0).toLowerCase() !== ".end_kiss");
        break;
      }
      case ".search":
        for (const at of operands) this.searches.push(lines.word(at));
        break;
      default:
        if (!WITHOUT_LOGIC.test(keyword))
          throw this.error(`'${keyword}' is not supported${didYouMean(keyword, KEYWORDS)}`);
    }
  }

  private readTable(): void {
    const { lines, nets } = this;
    if (lines.count < 2) throw this.error("'.names' needs the net that it drives");
    this.annotated = false;
    nets.length = 0;
    for (let at = 1; at < lines.count; at++) nets.push(this.netAt(at));
    this.table = this.model.builder.drive(nets.pop(), Gate.OnCover, nets.items, nets.length);
  }

  private readRow(): void {
    const { lines, row, table } = this;
    if (table < 0) throw this.error(`expected a keyword such as '.names', but found '${lines.word(0).slice(0, 40)}'`);
    const { builder } = this.model;
    const { bytes } = lines;
    row.length = 0;
    for (let word = 0; word < lines.count; word++) {
      for (let at = lines.starts.items[word]; at < lines.ends.items[word]; at++) {
        const byte = bytes[at];
        if (byte !== 45 && byte !== 48 && byte !== 49)
          throw this.error(`a row may hold 0, 1 and -, but not ${showByte(byte)}`);
        row.push(byte === 45 ? DASH : byte - 48);
      }
    }
    const width = builder.faninCount[table];
    if (row.length !== width + 1) {
      throw this.error(
        `this row has ${row.length} values, but its table needs ${width} for the inputs and 1 for the output`,
      );
    }
    if (row.items[width] === DASH) throw this.error("a row must end in 0 or 1");
    const gate = row.items[width] === 1 ? Gate.OnCover : Gate.OffCover;
    if (builder.coverRows[table] > 0 && builder.gates[table] !== gate) {
      throw this.error("this table mixes rows that end in 1 with rows that end in 0, so the rest has no defined value");
    }
    builder.gates[table] = gate;
    builder.addCoverRow(table, row.items);
  }

  private readLatch(): void {
    const { lines } = this;
    if (lines.count < 3 || lines.count > 6) throw this.error("expected '.latch input output [type control] [initial]'");
    const initial = lines.count % 2 === 0 ? lines.word(lines.count - 1) : "3";
    if (!/^[0-3]$/.test(initial)) throw this.error(`a latch's initial value is 0, 1, 2 or 3, not '${initial}'`);
    const typed = lines.count >= 5;
    const trigger = typed ? TRIGGERS.get(lines.word(3).toLowerCase()) : "cycle";
    if (!trigger) throw this.error(`a latch's type is re, fe, ah, al or as, not '${lines.word(3)}'`);
    const clock = typed && lines.word(4).toUpperCase() !== "NIL" ? this.netAt(4) : undefined;
    this.model.builder.addRegister({
      data: this.netAt(1),
      output: this.netAt(2),
      trigger: clock === undefined && trigger === "rise" ? "cycle" : trigger,
      clock,
      initial: initial === "0" ? 0 : initial === "1" ? 1 : undefined,
    });
  }

  private readInstance(keyword: string, bindings: readonly number[]): void {
    const { lines, model } = this;
    if (lines.count < 2) throw this.error(`'${keyword}' needs the name of a model`);
    const pins = new Map<string, Net>();
    for (const at of bindings) {
      const start = lines.starts.items[at];
      const end = lines.ends.items[at];
      const equals = start + lines.bytes.subarray(start, end).indexOf(61);
      if (equals <= start || equals === end - 1) throw this.error(`expected pin=net, but found '${lines.word(at)}'`);
      const [pin] = lines.word(at).split("=");
      if (pins.has(pin)) throw this.error(`pin '${pin}' is connected twice`);
      pins.set(pin, model.builder.netAt(lines.bytes, equals + 1, end));
    }
    model.instances.push({
      model: lines.word(1),
      pins,
      line: lines.line,
      parameters: new Map(),
    });
    this.annotated = true;
  }

  private annotateInstance(keyword: string): void {
    const { lines } = this;
    const instance = this.annotated ? this.model.instances.at(-1) : undefined;
    if (keyword === ".cname" && instance && lines.count > 1) instance.name ??= lines.word(1);
    if (keyword === ".param" && lines.count > 2) instance?.parameters.set(lines.word(1), lines.word(2));
  }
}

/** Tables are nearly all the lines of a large file, so their keyword is matched without making a string. */
function isNames(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start !== 6) return false;
  for (let at = 1; at < 6; at++) if ((bytes[start + at] | 32) !== ".names".charCodeAt(at)) return false;
  return true;
}
