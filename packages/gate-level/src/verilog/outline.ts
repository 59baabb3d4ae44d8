import { range } from "@careset/core";
import { type Direction, type Model, supplyLevelOf } from "@careset/netlist/hierarchy";
import { code, Token } from "./scanner.ts";
import type { Tokens } from "./tokens.ts";

const WIDEST = 1 << 16;

/** Reads only the ports of a module of any kind, up to `endmodule`. A width that is not a plain number stays open. */
export function readOutline(tokens: Tokens, model: Model): void {
  const order: string[] = [];
  const ports = new Map<string, { direction: Direction; bounds: string }>();
  let [inHeader, inParameters, inRoutine, inValue, depth] = [true, false, false, false, 0];
  let [direction, bounds, last]: [Direction | undefined, string, string | undefined] = [undefined, "", undefined];
  for (; !tokens.is("endmodule"); tokens.next()) {
    if (tokens.kind === Token.End) throw tokens.unexpected("'endmodule'");
    const { text, kind } = tokens;
    const word = kind === Token.Word ? text : "";
    if (/^(end)?(function|task)$/.test(word)) inRoutine = !word.startsWith("end");
    if (inRoutine) continue;
    if (kind === code("[")) {
      let inner = "";
      for (tokens.next(); tokens.kind !== code("]") && tokens.kind !== Token.End; tokens.next()) inner += tokens.text;
      bounds = bounds ? "several" : inner;
    } else if (/^(input|output|inout)$/.test(word)) [direction, bounds] = [word as Direction, ""];
    else if (tokens.isName && !inValue) {
      // A name before the port's own is a type, whose width only an elaborator knows.
      if (last !== undefined && !/^(wire|reg|logic|tri|signed|var)$/.test(last)) bounds = "typed";
      last = text;
    } else if (kind === code("#") && inHeader && depth === 0) inParameters = true;
    else if (kind === code("(") || kind === code("{")) depth++;
    else if (kind === code("=")) inValue = true;
    else if (/^[,;)}]$/.test(text)) {
      if (depth <= Number(inHeader)) {
        if (last !== undefined && inHeader && !inParameters) order.push(last);
        if (last !== undefined && direction) ports.set(last, { direction, bounds });
        [last, inValue] = [undefined, false];
      }
      if (text === ")" || text === "}") depth--;
      inParameters &&= depth > 0;
      if (text === ";") [inHeader, direction] = [false, undefined];
    }
  }
  for (const name of order) {
    const { direction: way = "inout", bounds: text = "open" } = ports.get(name) ?? {};
    const [left, right] = (/^(\d+):(\d+)$/.exec(text || "0:0") ?? []).slice(1).map(Number);
    const width = Math.abs(left - right) < WIDEST ? Math.abs(left - right) + 1 : 0;
    const bitNames = range(width).map((bit) => (text ? `${name}[${left < right ? right - bit : right + bit}]` : name));
    model.pins.push({
      name,
      direction: way,
      nets: bitNames.map(() => model.builder.freshNet()),
      bitNames: width > 0 ? bitNames : undefined,
      supply: way === "output" ? undefined : supplyLevelOf(name),
    });
  }
}
