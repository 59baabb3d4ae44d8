import { listOf } from "@careset/core";
import { declarationAt, startsDeclaration } from "./declarations.ts";
import { endOfGroup, endOfStatement, isName, type Token } from "./tokens.ts";

/** An `always` that waits for levels. `body` is the index of its statement. */
export interface LevelList {
  readonly start: number;
  readonly body: number;
  readonly names: readonly string[];
}

export function levelListsIn(tokens: readonly Token[]): LevelList[] {
  return tokens.flatMap(({ text, start }, at) => {
    if (text !== "always" || tokens[at + 1]?.text !== "@") return [];
    const body = endOfGroup(tokens, at + 2) + 1;
    const words = tokens.slice(at + 2, body).map((token) => token.text);
    return words.some((word) => /^(posedge|negedge|edge|\(?\*|`.*)$|"/.test(word))
      ? []
      : { start, body, names: words.filter(isName) };
  });
}

/** By the text alone, for a front end that drops our marks: the variables that a block reads, and neither sets nor waits for. */
export function missingFrom({ body, names }: LevelList, tokens: readonly Token[]): string[] {
  const variables = new Set(
    tokens.flatMap((token, at) =>
      startsDeclaration(token) && !startsDeclaration(tokens[at - 1])
        ? declarationAt(tokens, at).flatMap(([place, { isConstant }]) => (isConstant ? [] : tokens[place].text))
        : [],
    ),
  );
  const own = tokens.slice(body - 1, endOfStatement(tokens, body) + 1);
  const isSet = (at: number): boolean => {
    let next = at + 1;
    while (own[next]?.text === "[") next = endOfGroup(own, next) + 1;
    const after = own
      .slice(next, next + 2)
      .map(({ text }) => text)
      .join("");
    return /^=(?!=)/.test(after) || (after === "<=" && /^([;:)]|begin|else|end)$/.test(own[at - 1]?.text));
  };
  const covered = new Set([...names, ...own.filter((_, at) => isSet(at)).map(({ text }) => text)]);
  return [...new Set(own.map(({ text }) => text))].filter((text) => variables.has(text) && !covered.has(text));
}

export function listLacks(names: readonly string[]): string {
  return `the sensitivity list lacks ${listOf([...new Set(names)])}; the block is read as if it were complete`;
}
