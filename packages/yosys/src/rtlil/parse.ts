import { range } from "@careset/core";
import {
  type Assignment,
  type Bit,
  type Cell,
  emptyModule,
  type Module,
  type Process,
  type Rule,
  type Switch,
  type Sync,
  type Wire,
  type Word,
  wordOf,
  ZERO,
} from "./model.ts";

const plain = (name: string): string => (name[0] === "\\" ? name.slice(1) : name);

/** RTLIL writes `4'x` for four of them. */
function literalOf(text: string, isSigned = false): string {
  const [, width, digits] = /^(\d+)'s?(.*)$/.exec(text) ?? [];
  if (width === undefined) return text;
  const all = Number(width) === 0 ? "" : digits.padStart(Number(width), digits[0] === "1" ? "0" : digits[0]);
  return `${width}'${isSigned ? "s" : ""}b${all.replaceAll("m", "x")}`;
}

/** Reads what `write_rtlil` wrote, which is one statement to a line. */
export function parseRtlil(text: string): Map<string, Module> {
  const parser = new Parser();
  for (const line of text.split("\n")) parser.read(line.trim());
  return parser.modules;
}

class Parser {
  readonly modules = new Map<string, Module>();
  private module = emptyModule("", {});
  private wires = new Map<string, Word>();
  private attributes: Record<string, string> = {};
  private cell: Cell | undefined;
  private process: Process | undefined;
  private readonly switches: Switch[] = [];
  private words: string[] = [];
  private at = 0;

  read(line: string): void {
    const words = line.split(" ");
    [this.words, this.at] = [words, 1];
    if (words[0] === "attribute") this.attributes[plain(words[1])] = literalOf(words.slice(2).join(" "));
    else {
      this.obey(words[0], this.attributes);
      this.attributes = {};
    }
  }

  private obey(keyword: string, attributes: Record<string, string>): void {
    const { module, words, cell, process } = this;
    const rule = (): Rule => this.switches.at(-1)?.rules.at(-1) ?? (process as Process).root;
    const sync = (): Sync => process?.syncs.at(-1) as Sync;
    const newRule = (patterns: Word[]): Rule => ({ patterns, assignments: [], switches: [], attributes });
    if (keyword === "connect" && cell) cell.connections[plain(words[this.at++])] = this.signal();
    else if (keyword === "connect") module.connections.push(this.assignment());
    else if (keyword === "assign") rule().assignments.push(this.assignment());
    else if (keyword === "update") sync().updates.push(this.assignment());
    else if (keyword === "parameter") this.parameter((cell ?? module).parameters);
    else if (keyword === "wire") this.wire(attributes);
    else if (keyword === "cell") {
      this.cell = { type: plain(words[1]), name: plain(words[2]), connections: {}, parameters: {}, attributes };
      module.cells.push(this.cell);
    } else if (keyword === "switch") {
      const choice: Switch = { selector: this.signal(), rules: [], attributes };
      rule().switches.push(choice);
      this.switches.push(choice);
    } else if (keyword === "case") {
      const patterns: Word[] = [];
      for (; this.at < words.length; this.at++) patterns.push(this.signal());
      this.switches.at(-1)?.rules.push(newRule(patterns));
    } else if (keyword === "sync") {
      this.at++;
      process?.syncs.push({ when: words[1], signal: words[2] ? this.signal()[0] : ZERO, updates: [], writes: [] });
    } else if (keyword === "memwr") {
      const memory = plain(words[this.at++]);
      sync().writes.push({ memory, address: this.signal(), data: this.signal(), enable: this.signal() });
    } else if (keyword === "process") {
      this.process = { root: newRule([]), syncs: [], attributes };
      module.processes.push(this.process);
    } else if (keyword === "memory") {
      const [width, size, offset] = [this.option("width", 1), this.option("size", 0), this.option("offset", 0)];
      module.memories.push({ name: plain(words[words.length - 1]), width, size, offset, attributes });
    } else if (keyword === "module") {
      [this.module, this.wires] = [emptyModule(plain(words[1]), attributes), new Map()];
      this.modules.set(this.module.name, this.module);
    } else if (keyword === "end" && !this.switches.pop()) this.cell = this.process = undefined;
  }

  private option(name: string, otherwise: number): number {
    const at = this.words.indexOf(name);
    return at < 0 ? otherwise : Number(this.words[at + 1]);
  }

  private parameter(parameters: Record<string, string>): void {
    const { words } = this;
    const at = words.findIndex((word) => /^[\\$]/.test(word));
    const [flags, text] = [words.slice(1, at), words.slice(at + 1).join(" ")];
    if (text === "") return;
    parameters[plain(words[at])] = flags.includes("real")
      ? text.slice(1, -1)
      : literalOf(text, flags.includes("signed"));
  }

  private wire(attributes: Wire["attributes"]): void {
    const { module, words } = this;
    const name = words[words.length - 1];
    const bits = range(this.option("width", 1)).map(() => module.bitCount++);
    const direction = (["input", "output", "inout"] as const).find((word) => words.includes(word));
    this.wires.set(name, bits);
    module.wires.push({
      name: plain(name),
      isHidden: name[0] === "$" || name.includes("$func$"),
      bits,
      offset: this.option("offset", 0),
      upto: words.includes("upto"),
      direction,
      position: direction ? this.option(direction, 0) : 0,
      attributes,
    });
  }

  private assignment(): Assignment {
    return [this.signal(), this.signal()];
  }

  private signal(): Word {
    const { words } = this;
    const word = words[this.at++];
    if (word === "{") {
      const parts: Word[] = [];
      while (words[this.at] !== "}") parts.push(this.signal());
      this.at++;
      return parts.reverse().flat();
    }
    const bits: readonly Bit[] = this.wires.get(word) ?? wordOf(literalOf(word));
    if (words[this.at]?.[0] !== "[") return bits;
    const [high, low = high] = words[this.at++].slice(1, -1).split(":").map(Number);
    return bits.slice(low, high + 1);
  }
}
