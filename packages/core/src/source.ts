import { InputError, isInputError, type Warn } from "./errors.ts";
import type { Folder } from "./folder.ts";
import { DEFAULT_LIMITS, type Limits } from "./limits.ts";

/** A file's content, already unpacked, under the name that messages give it. */
export interface Source {
  readonly file: string;
  readonly bytes: Uint8Array;
}

/** The host's file system. */
export interface Files {
  /** `path` is taken from the folder of the file `beside`, where that is given. */
  read(path: string, beside?: string): Source;
  /** A line of a file that was read, by its name in messages. */
  lineOf?(file: string, line: number): string | undefined;
  /** Where a path leads, for a program that is to be run. */
  locate?(path: string): string;
  folderAt?(path: string): Folder;
  /** An environment variable, for a file that has one in a path. */
  variable?(name: string): string | undefined;
  /** Checks that the file could be written, without writing it. */
  checkWritable(path: string): void;
  /** Writes the whole file or nothing, and returns its name for messages. */
  write(path: string, content: string | Uint8Array): string;
}

export interface ReadOptions {
  readonly limits?: Limits;
  readonly warn?: Warn;
  /** Needed only by files that name other files. */
  readonly files?: Pick<Files, "read">;
}

/** Gives nothing for a file that does not exist, and throws for one that cannot be read. */
export function readIfThere(files: ReadOptions["files"], path: string, beside?: string): Source | undefined {
  try {
    return files?.read(path, beside);
  } catch (error) {
    if (isInputError(error) && /^(no such file|part of the path)/.test(error.message)) return undefined;
    throw error;
  }
}

export function limitsOf(options: ReadOptions): Limits {
  return options.limits ?? DEFAULT_LIMITS;
}

export function sourceOf(text: string, file = "<text>"): Source {
  return { file, bytes: new TextEncoder().encode(text) };
}

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const CONTROL_Z = 26;

/** A text file's bytes with no byte-order mark, no UTF-16, no closing Ctrl-Z, and every line ended by a line feed. */
export function textBytes({ file, bytes }: Source): Uint8Array {
  let text = fromUtf16(bytes, file);
  while (text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) text = text.subarray(3);
  let end = text.length;
  while (end > 0 && (text[end - 1] <= 32 || text[end - 1] === CONTROL_Z)) end--;
  if (end === 0) throw new InputError("the file is empty", { file });
  text = text.subarray(0, end);
  return text.indexOf(CARRIAGE_RETURN) < 0 ? text : withLineFeeds(text);
}

export function textOf(source: Source): string {
  return decode(textBytes(source));
}

let utf8: TextDecoder | undefined;

/** UTF-8 where the bytes are valid as that, and otherwise Latin-1, which keeps different bytes different. */
export function decode(bytes: Uint8Array): string {
  try {
    utf8 ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    return utf8.decode(bytes);
  } catch {
    let text = "";
    for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
    return text;
  }
}

function fromUtf16(bytes: Uint8Array, file: string): Uint8Array {
  const [a, b, c, d] = bytes;
  const marked32 = (a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff);
  if (marked32) throw new InputError("the file is in UTF-32; save it as UTF-8", { file });
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0);
  if (!little && !big) return bytes;
  const units = Uint8Array.from(bytes.subarray(0, bytes.length & ~1));
  if (big) for (let at = 0; at < units.length; at += 2) [units[at], units[at + 1]] = [units[at + 1], units[at]];
  return new TextEncoder().encode(new TextDecoder("utf-16le").decode(units));
}

function withLineFeeds(text: Uint8Array): Uint8Array {
  const result = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] !== CARRIAGE_RETURN) result[length++] = text[at];
    else {
      // A file that was converted twice ends its lines with CR CR LF.
      if (text[at + 1] === CARRIAGE_RETURN && text[at + 2] === LINE_FEED) at++;
      if (text[at + 1] !== LINE_FEED) result[length++] = LINE_FEED;
    }
  }
  return result.subarray(0, length);
}

/** A byte as a message shows it. */
export function showByte(byte: number): string {
  return byte > 32 && byte < 127 ? `'${String.fromCharCode(byte)}'` : `0x${byte.toString(16).padStart(2, "0")}`;
}
