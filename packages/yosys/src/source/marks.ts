import { levelListsIn } from "./lists.ts";
import { type Edit, endOfGroup, type Note, type Token } from "./tokens.ts";

/** Attributes that carry through Yosys what it would otherwise act on or forget. */
export const Mark = { Full: "careset_full", Parallel: "careset_parallel", List: "careset_list" } as const;

const PRAGMA = /^\/[/*]\s*(synopsys|synthesis|pragma|cadence|synplify)\s/;
const TRANSLATE = /\b(translate|synthesis)_(on|off)\b/;
const PROMISES: Record<string, readonly string[]> = {
  full_case: [Mark.Full],
  parallel_case: [Mark.Parallel],
  priority: [Mark.Full],
  unique0: [Mark.Parallel],
  unique: [Mark.Full, Mark.Parallel],
};

const blanked = ({ text, start }: Note): Edit => ({ start, length: text.length, text: text.replace(/.+/g, " ") });
const inserted = (start: number, text: string): Edit => ({ start, length: 0, text });
const marksOf = (word: string): readonly string[] => (Object.hasOwn(PROMISES, word) ? PROMISES[word] : []);

/** Takes the pragmas of each `case` out of Yosys's sight, and marks the statement with what they promise. */
export function markPromises(tokens: readonly Token[]): Edit[] {
  return tokens.flatMap(({ text, start }, at): Edit[] => {
    if (
      /^(full|parallel)_case$/.test(text) &&
      /^(\(\*|,)$/.test(tokens[at - 1].text) &&
      /^[*,=]$/.test(tokens[at + 1]?.text)
    )
      return [{ start, length: text.length, text: marksOf(text)[0] }];
    if (!/^(case[xz]?|if)$/.test(text) || tokens[at + 1]?.text !== "(") return [];
    const keyword = /^(unique0?|priority)$/.test(tokens[at - 1].text) ? [tokens[at - 1]] : [];
    if (text === "if") return keyword.map(blanked);
    const notes = tokens[endOfGroup(tokens, at + 1)].notes.filter(
      (note) => PRAGMA.test(note.text) && /_case\b/.test(note.text),
    );
    const marks = new Set([...keyword, ...notes].flatMap((found) => found.text.split(/\W+/).flatMap(marksOf)));
    return marks.size === 0
      ? []
      : [...[...keyword, ...notes].map(blanked), inserted(start, `(* ${[...marks].join(", ")} *) `)];
  });
}

/** Marks each `always` that waits for levels with the names in its list. */
export function markLists(tokens: readonly Token[]): Edit[] {
  return levelListsIn(tokens).map(({ start, names }) =>
    inserted(start, `(* ${Mark.List} = "${names.join(" ").replaceAll("\\", "")}" *) `),
  );
}

function translateNotes(tokens: readonly Token[]): Note[] {
  return tokens.flatMap(({ notes }) => notes.filter(({ text }) => PRAGMA.test(text) && TRANSLATE.test(text)));
}

/** Where the first text begins that a simulator reads and synthesis does not, or the other way round. */
export function firstHidden(tokens: readonly Token[]): number | undefined {
  const isTest = ({ text }: Token, at: number): boolean =>
    text === "SYNTHESIS" && /^`(ifn?def|elsif)$/.test(tokens[at - 1].text);
  return (translateNotes(tokens)[0] ?? tokens.find(isTest))?.start;
}

/** For a simulator the `translate_off` comments go. For synthesis they get the one spelling that each front end knows. */
export function translated(tokens: readonly Token[], isSimulated: boolean): Edit[] {
  return translateNotes(tokens).map((note) => {
    const edit = blanked(note);
    return isSimulated
      ? edit
      : { ...edit, text: `/* synopsys translate_${TRANSLATE.exec(note.text)?.[2]} */${edit.text}` };
  });
}
