import { formatPlace, InputError, type Place, range } from "@careset/core";
import { NetlistBuilder, X } from "@careset/netlist";
import { Model, supplyLevelOf } from "@careset/netlist/hierarchy";
import { driveStorage } from "../state-table.ts";
import { driveTruth, MOST_INPUTS } from "../truth-table.ts";
import { bitsOf } from "./constant.ts";
import { code, Token } from "./scanner.ts";
import type { Tokens } from "./tokens.ts";

interface Row {
  /** A level is one character, and an edge two. */
  readonly cells: readonly string[];
  readonly state: string;
  readonly next: string;
}

const EDGES: Record<string, string> = { r: "01", p: "01", f: "10", n: "10", "*": "??" };
const fits = (symbol: string, bit: number): boolean => symbol === "?" || symbol === "b" || symbol === `${bit}`;

/** Reads a `primitive` from after its name up to `endprimitive`. Its table is interpreted when the result is called. */
export function readUserPrimitive(tokens: Tokens, name: string, place: Place): () => Model {
  const ports: string[] = [];
  let initial: string | undefined;
  for (let inHeader = true; !tokens.is("table"); tokens.next()) {
    if (tokens.kind === Token.End || tokens.is("endprimitive")) throw tokens.unexpected("'table'", true);
    inHeader &&= tokens.kind !== code(";");
    if (tokens.kind === Token.Number) initial = bitsOf(tokens.text)?.at(-1);
    else if (inHeader && tokens.isName && !/^(input|output|reg)$/.test(tokens.text)) ports.push(tokens.text);
  }
  const lines = tokens.scanner.textUpTo("endtable");
  while (!tokens.is("endprimitive")) {
    if (tokens.kind === Token.End) throw tokens.unexpected("'endprimitive'");
    tokens.next();
  }
  return () => {
    const rows = lines.map(({ text, line }): Row => {
      const [inputs, ...rest] = text.toLowerCase().replace(/\s/g, "").split(":");
      const cells = (inputs.match(/\(..\)|./g) ?? []).map((cell) => EDGES[cell] ?? cell.replace(/[()]/g, ""));
      const isRead =
        cells.every((cell) => /^[01x?b]{1,2}$/.test(cell)) && /^([01x]|[01x?b]:[01x-])$/.test(rest.join(":"));
      if (!isRead || cells.length !== ports.length - 1)
        throw new InputError(`cannot read this row of the primitive '${name}'`, { ...place, line });
      return { cells, state: rest.length > 1 ? rest[0] : "", next: rest[rest.length - 1] };
    });
    return modelOf(name, place, ports, rows, initial);
  };
}

function modelOf(name: string, place: Place, ports: readonly string[], rows: readonly Row[], initial?: string): Model {
  const builder = new NetlistBuilder(name, place.file as string);
  const model = new Model(builder, place.line);
  model.isCell = model.isPrimitive = true;
  for (const [at, port] of ports.entries())
    model.pins.push({ name: port, direction: at === 0 ? "output" : "input", nets: [builder.freshNet()] });
  const [output, ...nets] = model.pins.map((pin) => pin.nets[0]);
  // Power is taken to be on. A notifier only turns the state to x, when a timing check changes it.
  const levels = ports.slice(1).map((port, column) => {
    const isNotifier = rows.every(
      ({ cells, next }) => cells[column] === "?" || (cells[column] === "??" && next === "x"),
    );
    return supplyLevelOf(port) ?? (isNotifier ? 0 : undefined);
  });
  const columns = range(levels.length).filter((column) => levels[column] === undefined);
  if (output === undefined || columns.length > MOST_INPUTS)
    throw new InputError(`the primitive '${name}' needs an output and at most ${MOST_INPUTS} inputs`, place);
  const inputs = columns.map((column) => nets[column]);
  const bitOf = (vector: number, column: number): number => levels[column] ?? (vector >> columns.indexOf(column)) & 1;
  const matches = ({ cells }: Row, before: number, after: number): boolean =>
    cells.every((cell, column) => {
      const [was, is] = [bitOf(before, column), bitOf(after, column)];
      return cell.length === 1 ? fits(cell, is) : was !== is && fits(cell[0], was) && fits(cell[1], is);
    });
  const hasEdge = ({ cells }: Row): number => Number(cells.some((cell) => cell.length > 1));
  const levelsFirst = rows.toSorted((a, b) => hasEdge(a) - hasEdge(b));
  const react = (before: number, after: number, state: number): number => {
    const row = levelsFirst.find((at) => fits(at.state || "?", state) && matches(at, before, after));
    return { 0: 0, 1: 1, "-": state }[row?.next ?? "x"] ?? X;
  };
  if (rows.every(({ state }) => !state)) driveTruth(builder, output, inputs, (vector) => react(vector, vector, 0));
  else {
    const fault = driveStorage(builder, output, inputs, react);
    if (fault) builder.refuse(output, `cannot model the primitive '${name}' (${formatPlace(place)}): ${fault}`);
    else if (initial === "0" || initial === "1") model.initials.set(output, Number(initial) as 0 | 1);
  }
  return model;
}
