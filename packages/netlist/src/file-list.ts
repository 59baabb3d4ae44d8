import { type Files, InputError, type Place, readIfThere, type Source, textOf, type Warn } from "@careset/core";

/** What a file list names. Folders are given from where `Files` starts. */
export interface FileList {
  readonly sources: Source[];
  readonly libraries: Source[];
  readonly include: string[];
  /** Folders in which a module is looked for in the file of its name. */
  readonly moduleFolders: string[];
  readonly extensions: string[];
  readonly define: Record<string, string>;
  top?: string;
}

const WORDS = /\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|#).*|\\\n|((?:"[^"\n]*"|[^\s"])+|")/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*))/g;
const CELL_LIBRARY = /\.(lib|liberty|genlib)(\.gz)?$/i;
/** Options of simulators that say nothing about what the design is. */
const WITHOUT_EFFECT =
  /^(-(sv|sverilog|full64|g20\d\d\w*|W.*|-?timescale=.*)|\+(v2k|librescan|(no)?\w*(timing|warn|lint).*))$/;

export function isFileList(path: string): boolean {
  return /\.(f|flist)$/i.test(path);
}

/** Reads a list of files and options as simulators take them. A path is tried beside its list first. */
export function readFileList(path: string, files: Files, warn?: Warn): FileList {
  const list: FileList = { sources: [], libraries: [], include: [], moduleFolders: [], extensions: [], define: {} };
  const open: string[] = [];
  const seen = new Set<string>();
  const visit = (listPath: string, source: Source): void => {
    const words = wordsOf(source, files);
    const candidates = (name: string): string[] => {
      const folder = listPath.replace(/[^/\\]*$/, "");
      return /^([/\\]|[a-z]:)/i.test(name) ? [name] : [...new Set([`${folder || "./"}${name}`, `./${name}`])];
    };
    const read = (name: string, place: Place): [string, Source] => {
      for (const candidate of candidates(name)) {
        const found = readIfThere(files, candidate);
        if (found) return [candidate, found];
      }
      throw new InputError(`no such file: '${name}'`, place);
    };
    const add = (to: Source[], [, found]: [string, Source]): void => {
      if (!seen.has(found.file)) to.push(found);
      seen.add(found.file);
    };
    const define = (macro: string): void => {
      const [name, ...value] = macro.split("=");
      list.define[name] = value.length > 0 ? value.join("=") : "1";
    };
    open.push(source.file);
    for (let word = words.shift(); word; word = words.shift()) {
      const { text, place } = word;
      const operand = (attached = ""): string => {
        const value = attached || words.shift()?.text;
        if (value === undefined) throw new InputError(`'${text}' needs a value after it`, place);
        return value;
      };
      const [, option, ...items] = text.split("+").filter((item, at) => at === 0 || item);
      if (text.startsWith("+incdir+")) list.include.push(...items.flatMap(candidates));
      else if (text[0] === "+" && option === "define") for (const item of items) define(item);
      else if (text[0] === "+" && option === "libext") list.extensions.push(...items);
      else if (text.startsWith("-I") || text === "-incdir")
        list.include.push(...candidates(operand(text === "-incdir" ? "" : text.slice(2))));
      else if (text.startsWith("-D") || text === "-define") define(operand(text === "-define" ? "" : text.slice(2)));
      else if (text === "-y") list.moduleFolders.push(...candidates(operand()));
      else if (text === "-v") add(list.libraries, read(operand(), place));
      else if (/^(--?top|--top-module)$/.test(text)) list.top = operand();
      else if (text === "-f" || text === "-F" || (isFileList(text) && !/^[-+]/.test(text))) {
        const [innerPath, inner] = read(text[0] === "-" ? operand() : text, place);
        if (open.includes(inner.file)) throw new InputError(`the list '${inner.file}' includes itself`, place);
        if (!seen.has(inner.file)) visit(innerPath, inner);
        seen.add(inner.file);
      } else if (!/^[-+]/.test(text)) add(CELL_LIBRARY.test(text) ? list.libraries : list.sources, read(text, place));
      else if (text[0] === "+" && !WITHOUT_EFFECT.test(text)) warn?.(`the option '${text}' is ignored`, place);
      else if (!WITHOUT_EFFECT.test(text)) throw new InputError(`a file list cannot hold the option '${text}'`, place);
    }
    open.pop();
  };
  visit(path, files.read(path));
  return list;
}

function wordsOf(source: Source, files: Files): { text: string; place: Place }[] {
  const content = source.bytes.every((byte) => byte <= 32) ? "" : textOf(source);
  const words: { text: string; place: Place }[] = [];
  let [line, counted] = [1, 0];
  for (const { 1: word, index } of content.matchAll(WORDS)) {
    for (; counted < index; counted++) if (content[counted] === "\n") line++;
    if (word === undefined) continue;
    const place = { file: source.file, line };
    if (word === '"') throw new InputError("a quotation mark is not closed", place);
    // In a macro's text, quotation marks are part of the value.
    const isMacro = /^(\+define\+|-D)/.test(word) || /^-(D|define)$/.test(words.at(-1)?.text ?? "");
    const plain = isMacro ? word.replaceAll('\\"', '"') : word.replaceAll('"', "");
    const text = plain.replace(VARIABLE, (_, ...names: string[]) => {
      const name = names[0] ?? names[1] ?? names[2];
      const value = files.variable?.(name);
      if (value === undefined) throw new InputError(`the environment variable '${name}' is not set`, place);
      return value;
    });
    if (text) words.push({ text, place });
  }
  return words;
}
