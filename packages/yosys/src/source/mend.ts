import { type Declared, declarationAt, functionsIn, startsDeclaration } from "./declarations.ts";
import { type Edit, endOfGroup, endOfStatement, itemsOf, type Token, textOf } from "./tokens.ts";

/** The operators whose result depends on the width around them. */
const WIDENING = /^[-+*/%<~^?>]$/;
/** A wire that is 1, which Yosys does not take for a constant. */
const OPAQUE_ONE = "\\$careset_one ";

/** What Yosys says of the text that we put in to stop it, and why we did. A piece that is not elaborated stops nothing. */
export const REFUSALS: readonly (readonly [sign: RegExp, reason: string])[] = [
  [/careset_counter/, "selects wrongly from a loop's counter that is narrower than an integer"],
  [/composite left hand side in constant/, "would work this function out wrongly for constant arguments"],
];

/** The names of a module. A loop's counter also has the text that stands for it. */
type Known = Map<string, Declared & { readonly mended?: string }>;

function copyOf(tokens: readonly Token[], known: Known): string {
  const mendedAt = (at: number): string | undefined =>
    tokens[at + 1]?.text === "[" ? undefined : known.get(tokens[at].text)?.mended;
  const source = tokens.map(
    ({ start }, at) =>
      (at > 0 && start > tokens[at - 1].start + tokens[at - 1].text.length ? " " : "") +
      (mendedAt(at) ?? textOf([tokens[at]])),
  );
  return `(${source.join("")} )`;
}

function wrapped(tokens: readonly Token[], before: string, after: string): Edit[] {
  const last = tokens[tokens.length - 1];
  return [
    { start: tokens[0].start, length: 0, text: before },
    { start: last.start + last.text.length, length: 0, text: ` ${after}` },
  ];
}

/** A `?:` with a signed zero works its operand out at that width, as an assignment does, and changes nothing else. */
function widened(tokens: readonly Token[], width: string, cast = ""): Edit[] {
  return wrapped(tokens, `${cast}(1?(`, `):$signed({${width}{1'b0}}))`);
}

/** Yosys works out a constant argument at its own width, and not at that of the function's input. */
function mendCall(tokens: readonly Token[], open: number, inputs: readonly Declared[]): Edit[] {
  return itemsOf(tokens, open, ",").flatMap((item, at) => {
    const width = inputs[at]?.width;
    return width && item.some(({ text }) => WIDENING.test(text)) && item[0].text !== "." ? widened(item, width) : [];
  });
}

/** Yosys gives the counter of a loop the sign of what is assigned to it, and never cuts that to its width. */
function mendLoop(tokens: readonly Token[], open: number, known: Known): Edit[] {
  const [first = [], , step = []] = itemsOf(tokens, open, ";");
  const name = first[first.findIndex(({ text }) => text === "=") - 1]?.text;
  const isOwn = first.length > 0 && startsDeclaration(first[0]);
  const { width, isSigned } = (isOwn ? declarationAt(tokens, open + 1)[0]?.[1] : known.get(name)) ?? {};
  if (!width || first.some(({ text }) => text === ",")) return [];
  const assigned = [first, step].flatMap((assignment) => {
    const equals = assignment.findIndex(({ text }) => text === "=");
    const value = assignment[equals - 1]?.text === name ? assignment.slice(equals + 1) : [];
    const isPlain =
      width === "32" && isSigned && value.every(({ text }) => text === name || /^(\d+|[-+*])$/.test(text));
    return isPlain || value.length === 0 ? [] : widened(value, width, isSigned ? "$signed" : "$unsigned");
  });
  const declared = known.get(name);
  if (declared && width !== "32")
    known.set(name, { ...declared, mended: `${isSigned ? "$signed" : ""}(${name} [${width}-1:0])` });
  const end = width === "32" ? open : endOfStatement(tokens, open - 1);
  const reads = tokens.slice(open, end).filter((token, at) => {
    const [before, after] = [tokens[open + at - 1], tokens[open + at + 1]];
    return (
      token.text === name && token !== step[0] && !first.includes(token) && after.text !== "[" && before.text !== "."
    );
  });
  const selects = tokens.slice(open, end).flatMap((token, at) => {
    const index =
      token.text === name && tokens[open + at + 1].text === "[" ? itemsOf(tokens, open + at + 1, ":").flat() : [];
    return index.some(({ text }) => known.get(text)?.isConstant === false)
      ? wrapped(index.slice(0, 1), "careset_counter(0)+", "")
      : [];
  });
  return [
    ...assigned,
    ...selects,
    ...reads.flatMap((read) => wrapped([read], isSigned ? "$signed(" : "(", `[${width}-1:0])`)),
  ];
}

/** Both front ends take the address of a memory to be unsigned, so that a negative one finds a word. */
function mendAddress(tokens: readonly Token[], open: number, known: Known): Edit[] {
  const address = tokens.slice(open + 1, endOfGroup(tokens, open));
  const isNarrowAndSigned = ({ text }: Token): boolean =>
    text === "$signed" || (!!known.get(text)?.isSigned && known.get(text)?.width !== "32");
  if (!address.some(isNarrowAndSigned)) return [];
  return wrapped(address, `${copyOf(address, known)}<1'sb0 ? ~32'd0:$unsigned(`, ")");
}

/**
 * Yosys finds the width of `[index +: width]` with every variable at 0, and fails where that divides by 0. And it takes
 * an unsigned index that has wrapped round for a negative one.
 */
function mendSlice(tokens: readonly Token[], open: number, known: Known): Edit[] {
  const parts = itemsOf(tokens, open, ":");
  const index = parts.length === 2 && /^[-+]$/.test(parts[0].at(-1)?.text ?? "") ? parts[0].slice(0, -1) : [];
  const isVariable = ({ text }: Token): boolean => known.get(text)?.isConstant === false;
  const mayBeUnknown = ({ text }: Token, at: number): boolean =>
    (/^[/%]$/.test(text) || (text === "*" && index[at - 1]?.text === "*")) &&
    index.slice(at + 1, endOfGroup(index, at + 1) + 1).some(isVariable);
  const isAtRisk =
    index.some(mayBeUnknown) || index.some(({ text }) => /^'.*[xz?]/i.test(text) || known.get(text)?.isArray);
  const isNarrow = (token: Token): boolean => isVariable(token) && known.get(token.text)?.width !== "32";
  const mayWrap = index.some(isNarrow) && index.some(({ text }) => /^([-~]|\$unsigned)$/.test(text));
  const own = copyOf(index, known);
  const isHuge = `|($unsigned${own} >> 30)`;
  return [
    ...(index.some(isVariable) && (isAtRisk || mayWrap) ? wrapped(index, `(${OPAQUE_ONE}?(`, "):1'sb0)") : []),
    ...(mayWrap
      ? wrapped(index, `${own}<1'sb0 ? $signed${own} : ${isHuge} ? 32'sh3fffffff : $signed({1'b0, $unsigned(`, ")})")
      : []),
  ];
}

/**
 * For constant arguments Yosys has an interpreter of its own, which misreads ascending ranges and wildcards. It cannot
 * assign to a concatenation, so with one the function is inlined as usual, or refused where a constant is needed.
 */
function mendFunction(tokens: readonly Token[], first: number): Edit[] {
  let [name, end] = [first, first];
  while (name + 1 < tokens.length && !/^[(;]$/.test(tokens[name + 1].text)) name = endOfGroup(tokens, name + 1);
  while (end + 1 < tokens.length && tokens[end].text !== "endfunction") end++;
  const own = tokens
    .slice(first, end)
    .with(0, { ...tokens[first], text: "reg" })
    .filter(({ text }) => text !== "automatic");
  const declared = own.flatMap((token, at) => (startsDeclaration(token) ? declarationAt(own, at) : []));
  const namesThat = (holds: (one: Declared) => boolean): string[] =>
    declared.flatMap(([place, one]) => (holds(one) ? own[place].text : []));
  const ascending = namesThat(({ isAscending }) => isAscending);
  const isAtRisk = ({ text }: Token, at: number): boolean =>
    /^case[xz]$/.test(text) || (ascending.includes(text) && own[at + 1]?.text === "[");
  if (own[1]?.text === "void") return [];
  if (!own.some(isAtRisk))
    return mendSignedSelects(
      own,
      namesThat(({ isSigned, isArray }) => isSigned && !isArray),
    );
  return [{ start: tokens[end].start, length: 0, text: `{${tokens[name].text} } = ${tokens[name].text} ; ` }];
}

/** That interpreter also gives a select the sign of its variable. */
function mendSignedSelects(tokens: readonly Token[], signed: readonly string[]): Edit[] {
  const edits: Edit[] = [];
  for (let at = 1, braceEnd = 0; at + 1 < tokens.length; at++) {
    if (tokens[at].text === "{" && tokens[endOfGroup(tokens, at) + 1]?.text === "=") braceEnd = endOfGroup(tokens, at);
    if (at < braceEnd || !signed.includes(tokens[at].text) || tokens[at + 1].text !== "[") continue;
    const end = endOfGroup(tokens, at + 1) + 1;
    const after = textOf(tokens.slice(end, end + 4)).replaceAll(" ", "");
    const isTarget = /^(([-+*/%&|^]|<<<?|>>>?)?=(?!=)|\+\+|--|\[)/.test(after);
    if (!isTarget) edits.push(...wrapped(tokens.slice(at, end), "$unsigned(", ")"));
  }
  return edits;
}

/** Rewrites what a front end misreads into text that means the same to a simulator, and that it reads rightly. */
export function mendForYosys(
  tokens: readonly Token[],
  included: readonly (readonly Token[])[],
  isSlang: boolean,
): Edit[] {
  const shared = included.flatMap((other) => [...functionsIn(other)]);
  const edits: Edit[][] = [];
  for (let start = 0, end = 0; start < tokens.length; start = end) {
    for (end++; end < tokens.length && tokens[end].text !== "module"; ) end++;
    const own = tokens.slice(start, end);
    const functions = new Map([...shared, ...functionsIn(own)]);
    const [known, declaring] = [new Map() as Known, new Set<number>()];
    const slices: Edit[] = [];
    for (let [at, isHeader] = [1, false]; at + 1 < own.length; at++) {
      const [before, { text }, after] = [own[at - 1], own[at], own[at + 1].text];
      isHeader = text === "function" || (isHeader && text !== ";");
      if (startsDeclaration(own[at]) && !startsDeclaration(before)) {
        for (const [place, declared] of declarationAt(own, at)) {
          known.set(own[place].text, declared);
          declaring.add(place);
        }
      }
      const isUse = !isHeader && !declaring.has(at) && !/^(\.|::)$/.test(before.text);
      if (isUse && after === "[" && known.get(text)?.isArray) edits.push(mendAddress(own, at + 1, known));
      if (isSlang) continue;
      if (text === "function") edits.push(mendFunction(own, at));
      else if (text === "[") slices.push(...mendSlice(own, at, known));
      else if (text === "for" && after === "(") edits.push(mendLoop(own, at + 1, known));
      else if (isUse && after === "(" && functions.has(text))
        edits.push(mendCall(own, at + 1, functions.get(text) ?? []));
    }
    const last = slices.length > 0 ? own.findLast(({ text }) => text === "endmodule") : undefined;
    if (last) edits.push(slices, [{ start: last.start, length: 0, text: `wire ${OPAQUE_ONE}= 1'b1; ` }]);
  }
  return edits.flat();
}
