import { isName, type Token } from "./tokens.ts";

/** The modules that each one instantiates whatever its parameters and the macros are. */
function sureInstances(files: readonly (readonly Token[])[]): Map<string, string[]> {
  const children = new Map<string, string[]>();
  for (const tokens of files) {
    let [own, nesting]: [string[], number] = [[], 0];
    for (let at = 1; at + 1 < tokens.length; at++) {
      const [before, { text }, after] = [tokens[at - 1].text, tokens[at], tokens[at + 1].text];
      if (/^(begin|case[xz]?|`ifn?def)$/.test(text)) nesting++;
      else if (/^(end|endcase|`endif)$/.test(text)) nesting--;
      else if (text === "module") {
        own = [];
        if (nesting === 0) children.set(after, own);
      } else if (nesting === 0 && /^(;|end[a-z]*)$/.test(before) && (after === "#" || isName(after))) own.push(text);
    }
  }
  return children;
}

/** The levels that the hierarchy has at the least, counted up to one past `most`. Yosys needs long to find that out. */
export function leastDepth(files: readonly (readonly Token[])[], top: string | undefined, most: number): number {
  const children = sureInstances(files);
  let level = new Set(top === undefined ? children.keys() : [top]);
  for (let depth = 0; depth <= most; depth++) {
    level = new Set([...level].flatMap((name) => children.get(name)?.filter((child) => children.has(child)) ?? []));
    if (level.size === 0) return depth;
  }
  return most + 1;
}
