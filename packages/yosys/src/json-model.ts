import { InputError, messageOf } from "@careset/core";

/** The number of a net, or "0", "1", "x" or "z". */
export type Bit = number | string;

export interface Wire {
  readonly bits: readonly Bit[];
  readonly offset?: number;
  readonly upto?: number;
  readonly direction?: string;
  readonly hide_name?: number;
  readonly attributes?: Readonly<Record<string, string | number>>;
}

export interface Cell {
  readonly type: string;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly parameters?: Readonly<Record<string, string | number>>;
  readonly attributes?: Readonly<Record<string, string | number>>;
}

/** A module as Yosys's `write_json` gives it. */
export interface Module {
  readonly attributes?: Readonly<Record<string, string | number>>;
  readonly parameter_default_values?: Cell["parameters"];
  readonly ports?: Readonly<Record<string, Wire>>;
  readonly cells?: Readonly<Record<string, Cell>>;
  readonly netnames?: Readonly<Record<string, Wire>>;
}

export function isSet(value: string | number | undefined): boolean {
  return value !== undefined && /[1-9]/.test(String(value));
}

/** A cell's parameters as Verilog literals. Yosys adds a space to a string that looks like a number. */
export function parametersOf({ parameters = {} }: Cell): Record<string, string> {
  const literalOf = (value: string): string =>
    /^[01xz]+$/.test(value) ? `${value.length}'b${value}` : JSON.stringify(value.replace(/^([01xz]* *) $/, "$1"));
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [
      /^\$\d+$/.test(name) ? `${Number(name.slice(1)) - 1}` : name,
      typeof value === "number" ? `${value}` : literalOf(`${value}`),
    ]),
  );
}

/** Yosys gives a module a new name for each set of parameters. The instances of these get their own back. */
export function withWrittenTypes(module: Module, modules: Record<string, Module>, types: readonly string[]): Module {
  const cells = Object.entries(module.cells ?? {}).map(([name, cell]) => {
    const { attributes, parameter_default_values: parameters } = modules[cell.type] ?? {};
    const type = `${attributes?.hdlname}`.replace(/^\\/, "");
    return [name, cell.type.startsWith("$paramod") && types.includes(type) ? { ...cell, type, parameters } : cell];
  });
  return types.length > 0 ? { ...module, cells: Object.fromEntries(cells) } : module;
}

/** The name of one bit of a wire; bit 0 is the lowest. */
export function bitName(name: string, { bits, offset = 0, upto }: Wire, bit: number): string {
  return bits.length === 1 && offset === 0 ? name : `${name}[${offset + (upto ? bits.length - 1 - bit : bit)}]`;
}

export function parseModules(text: string, file: string): Record<string, Module> {
  const isObject = (value: unknown): value is Record<string, never> =>
    typeof value === "object" && value !== null && !Array.isArray(value);
  const isBits = (bits: unknown): boolean =>
    Array.isArray(bits) && bits.every((bit) => (Number.isInteger(bit) && bit >= 0) || /^[01xz]$/.test(bit));
  const all = <T>(table: Readonly<Record<string, T>> | undefined, holds: (entry: T) => boolean): boolean =>
    table === undefined ||
    (isObject(table) && Object.values<T>(table).every((entry) => entry !== null && holds(entry)));
  let modules: Record<string, Module>;
  try {
    ({ modules } = JSON.parse(text));
  } catch (error) {
    const offset = /position (\d+)/.exec(messageOf(error))?.[1];
    throw new InputError(`not valid JSON: ${messageOf(error)}`, {
      file,
      line: offset ? text.slice(0, Number(offset)).split("\n").length : undefined,
    });
  }
  const isWire = ({ bits }: Wire): boolean => isBits(bits);
  const isCell = ({ type, connections }: Cell): boolean =>
    typeof type === "string" && isObject(connections) && all(connections, isBits);
  if (
    !isObject(modules) ||
    !all<Module>(
      modules,
      ({ ports, netnames, cells }) => all(ports, isWire) && all(netnames, isWire) && all(cells, isCell),
    )
  ) {
    throw new InputError("this is not a netlist as Yosys's write_json gives it", { file });
  }
  return modules;
}
