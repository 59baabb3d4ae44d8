import { InputError, messageOf } from "@careset/core";
import { type Bit, DIGITS, emptyModule, type Module, type Wire } from "./model.ts";

type Table<T> = Readonly<Record<string, T>>;
/** The number of a net, or "0", "1", "x" or "z". */
type JsonBits = readonly (number | string)[];

interface JsonWire {
  readonly bits: JsonBits;
  readonly offset?: number;
  readonly upto?: number;
  readonly direction?: string;
  readonly hide_name?: number;
  readonly attributes?: Table<unknown>;
}

interface JsonCell {
  readonly type: string;
  readonly connections: Table<JsonBits>;
  readonly parameters?: Table<unknown>;
  readonly attributes?: Table<unknown>;
}

export interface JsonModule {
  readonly attributes?: Table<unknown>;
  readonly parameter_default_values?: Table<unknown>;
  readonly ports?: Table<JsonWire>;
  readonly cells?: Table<JsonCell>;
  readonly netnames?: Table<JsonWire>;
}

export function parseJson(text: string, file: string): Table<JsonModule> {
  const isObject = (value: unknown): value is Record<string, never> =>
    typeof value === "object" && value !== null && !Array.isArray(value);
  const isBits = (bits: unknown): boolean =>
    Array.isArray(bits) && bits.every((bit) => (Number.isInteger(bit) && bit >= 0) || /^[01xz]$/.test(bit));
  const all = <T>(table: Table<T> | undefined, holds: (entry: T) => boolean): boolean =>
    table === undefined ||
    (isObject(table) && Object.values<T>(table).every((entry) => entry !== null && holds(entry)));
  let modules: Table<JsonModule>;
  try {
    ({ modules } = JSON.parse(text));
  } catch (error) {
    const offset = /position (\d+)/.exec(messageOf(error))?.[1];
    throw new InputError(`not valid JSON: ${messageOf(error)}`, {
      file,
      line: offset ? text.slice(0, Number(offset)).split("\n").length : undefined,
    });
  }
  const isWire = ({ bits }: JsonWire): boolean => isBits(bits);
  const isCell = ({ type, connections }: JsonCell): boolean =>
    typeof type === "string" && isObject(connections) && all(connections, isBits);
  const isModule = ({ ports, netnames, cells }: JsonModule): boolean =>
    all(ports, isWire) && all(netnames, isWire) && all(cells, isCell);
  if (!isObject(modules) || !all(modules, isModule))
    throw new InputError("this is not a netlist as Yosys's write_json gives it", { file });
  return modules;
}

/** Yosys adds a space to a string that looks like a number. */
function literalsOf(table: Table<unknown> | undefined): Record<string, string> {
  const literalOf = (text: string): string =>
    /^[01xz]+$/.test(text) ? `${text.length}'b${text}` : JSON.stringify(text.replace(/^([01xz]* *) $/, "$1"));
  return Object.fromEntries(
    Object.entries(table ?? {}).map(([name, value]) => [
      name,
      typeof value === "number" ? `${value}` : literalOf(`${value}`),
    ]),
  );
}

/** In JSON all names of a net share its number. The first by rank gets the net, and the others are assigned from it. */
export function moduleFromJson(name: string, json: JsonModule, file: string): Module {
  const module = emptyModule(name, literalsOf(json.attributes));
  Object.assign(module.parameters, literalsOf(json.parameter_default_values));
  const bits = new Map<number, Bit>();
  const bitOf = (net: number | string): Bit => {
    if (typeof net === "string") return DIGITS.indexOf(net);
    if (!bits.has(net)) bits.set(net, module.bitCount++);
    return bits.get(net) as Bit;
  };
  const ports = new Map(
    Object.entries(json.ports ?? {}).map(([key, port], at) => [key, { ...port, position: at + 1 }]),
  );
  const rank = (key: string): number => {
    const direction = ports.get(key)?.direction;
    if (direction) return ["input", "inout", "output"].indexOf(direction) - 3;
    return key.split(".").length + (/^\$|^_\d+_(\.|$)/.test(key) ? 100 : 0);
  };
  for (const [key, wire] of Object.entries({ ...json.ports, ...json.netnames }).sort(([a], [b]) => rank(a) - rank(b))) {
    const port = ports.get(key);
    if (port && !/^(input|output|inout)$/.test(port.direction ?? ""))
      throw new InputError(`the port '${key}' has no direction`, { file });
    const own = (port ?? wire).bits.map((net) => {
      if (typeof net === "number" && !bits.has(net)) return bitOf(net);
      module.connections.push([[module.bitCount], [bitOf(net)]]);
      return module.bitCount++;
    });
    module.wires.push({
      name: key,
      isHidden: !port && (Boolean(wire.hide_name) || key.includes("$func$")),
      bits: own,
      offset: Number(wire.offset ?? 0),
      upto: Boolean(wire.upto),
      direction: port?.direction as Wire["direction"],
      position: port?.position ?? 0,
      attributes: literalsOf(wire.attributes),
    });
  }
  for (const [key, { type, connections, parameters, attributes }] of Object.entries(json.cells ?? {})) {
    const words = Object.fromEntries(Object.entries(connections).map(([pin, nets]) => [pin, nets.map(bitOf)]));
    module.cells.push({
      name: key,
      type,
      connections: words,
      parameters: literalsOf(parameters),
      attributes: literalsOf(attributes),
    });
  }
  return module;
}
