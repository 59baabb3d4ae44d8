import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError, messageOf } from "../errors.ts";
import type { Folder } from "../folder.ts";
import { checkLimit, DEFAULT_LIMITS, type Limits } from "../limits.ts";
import { decode, type Files, type Source, textBytes } from "../source.ts";
import { didYouMean } from "../wording.ts";
import { NodeFolder } from "./folder.ts";
import { unpack } from "./gzip.ts";

const STANDARD_INPUT = "<stdin>";

const [LINE_FEED, CARRIAGE_RETURN, LONGEST_LINE] = [10, 13, 300];

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "this is a folder, not a file",
  ENOTDIR: "part of the path is a file, not a folder",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function causeOf(error: unknown): string {
  return CAUSES[codeOf(error)] ?? messageOf(error);
}

/** Hears of each file as it is on disk. Standard input has no name. */
export interface FileObserver {
  read(file: string | undefined, bytes: Uint8Array): void;
  wrote(file: string): void;
}

/** Files on disk, with paths taken from `folder`. It remembers what it read, and refuses to write over that. */
export class NodeFiles implements Files {
  private readonly folder: string;
  private readonly limits: Limits;
  private readonly inputs = new Set<string>();
  /** The files that were read, and the text of those whose lines were asked for. */
  private readonly texts = new Map<string, Uint8Array | undefined>();
  private standardInputTaken = false;

  constructor(
    folder = ".",
    limits: Limits = DEFAULT_LIMITS,
    private readonly observer?: FileObserver,
  ) {
    this.folder = folder;
    this.limits = limits;
  }

  /** Marks a file as an input before it is read. */
  protect(path: string): void {
    const identity = identityOf(this.locate(path));
    if (identity) this.inputs.add(identity);
  }

  read(path: string, beside?: string): Source {
    const piped = path === "-" && beside === undefined;
    const file = piped ? STANDARD_INPUT : this.locate(path, beside);
    if (piped && this.standardInputTaken) throw new InputError("standard input can be read only once", { file });
    this.standardInputTaken ||= piped;
    let descriptor: number | undefined;
    try {
      descriptor = piped ? 0 : fs.openSync(file, "r");
      const bytes = this.readAll(descriptor, file);
      this.observer?.read(piped ? undefined : file, bytes);
      if (!piped && fs.fstatSync(descriptor).isFile()) this.texts.set(file, undefined);
      return { file, bytes: unpack(bytes, file, this.limits) };
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(causeOf(error) + (codeOf(error) === "ENOENT" ? nearFile(file) : ""), { file });
    } finally {
      if (descriptor) fs.closeSync(descriptor);
    }
  }

  lineOf(file: string, line: number): string | undefined {
    if (!this.texts.has(file) || !fs.existsSync(file)) return undefined;
    const text = this.texts.get(file) ?? textBytes({ file, bytes: unpack(fs.readFileSync(file), file, this.limits) });
    const feed = text.includes(LINE_FEED) ? LINE_FEED : CARRIAGE_RETURN;
    this.texts.set(file, text);
    let start = 0;
    for (let left = line - 1; left > 0 && start >= 0; left--) start = text.indexOf(feed, start) + 1 || -1;
    return start < 0
      ? undefined
      : decode(text.subarray(start, start + LONGEST_LINE))
          .split(/[\r\n]/)[0]
          .trim();
  }

  variable(name: string): string | undefined {
    return process.env[name];
  }

  checkWritable(path: string): void {
    const file = this.locate(path);
    if (this.inputs.has(identityOf(file) ?? "")) throw new InputError("refusing to write over an input", { file });
    try {
      let existing = resolve(file);
      while (!fs.statSync(existing, { throwIfNoEntry: false })) existing = dirname(existing);
      const isTarget = existing === resolve(file);
      if (isTarget && fs.statSync(existing).isDirectory()) throw new Error(CAUSES.EISDIR);
      if (isTarget) fs.accessSync(existing, fs.constants.W_OK);
      if (isTarget && !fs.statSync(existing).isFile()) return;
      // Permission bits do not tell the whole story (root, read-only mounts), so try it.
      const probe = temporaryName(isTarget ? existing : join(existing, "probe"));
      fs.writeFileSync(probe, "", { flag: "wx" });
      fs.rmSync(probe);
    } catch (error) {
      throw new InputError(`cannot write: ${codeOf(error) === "ENOENT" ? CAUSES.EACCES : causeOf(error)}`, { file });
    }
  }

  write(path: string, content: string | Uint8Array): string {
    this.checkWritable(path);
    const file = this.locate(path);
    try {
      writeAtomically(file, /\.gz$/i.test(file) ? gzipSync(content) : content);
    } catch (error) {
      throw new InputError(`cannot write: ${causeOf(error)}`, { file });
    }
    this.observer?.wrote(file);
    return file;
  }

  folderAt(path: string): Folder {
    return new NodeFolder(this.locate(path), causeOf, (file) => this.observer?.wrote(file));
  }

  locate(path: string, beside?: string): string {
    return isAbsolute(path) ? path : join(beside === undefined ? this.folder : dirname(beside), path);
  }

  private readAll(descriptor: number, file: string): Buffer {
    const status = fs.fstatSync(descriptor, { bigint: true });
    if (status.isFile()) {
      this.inputs.add(`${status.dev}:${status.ino}`);
      checkLimit(this.limits, "fileBytes", Number(status.size), { file });
      return fs.readFileSync(descriptor);
    }
    const chunks: Buffer[] = [];
    const chunk = Buffer.allocUnsafe(1 << 16);
    for (let total = 0; ; ) {
      const length = readWhenReady(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      total += length;
      checkLimit(this.limits, "fileBytes", total, { file });
      chunks.push(Buffer.from(chunk.subarray(0, length)));
    }
  }
}

/** Writes through a temporary name, so that an interrupted run leaves the old file or the new one, never half. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const status = fs.statSync(file, { throwIfNoEntry: false });
  if (status && !status.isFile()) {
    // Renaming would replace a device or a pipe, such as /dev/stdout.
    fs.writeFileSync(file, content);
    return;
  }
  const target = status ? fs.realpathSync(file) : file;
  fs.mkdirSync(dirname(target), { recursive: true });
  const temporary = temporaryName(target);
  try {
    fs.writeFileSync(temporary, content, { flag: "wx" });
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

function temporaryName(file: string): string {
  return join(dirname(file), `.${basename(file).slice(0, 100)}.${Math.random().toString(36).slice(2)}.tmp`);
}

/** The same for every path and link that leads to one file. */
function identityOf(file: string): string | undefined {
  try {
    const status = fs.statSync(file, { bigint: true });
    return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** A pipe that another process set to non-blocking has nothing to give until its writer catches up. */
function readWhenReady(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, chunk);
    } catch (error) {
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function nearFile(file: string): string {
  try {
    return didYouMean(basename(file), fs.readdirSync(dirname(file)));
  } catch {
    return "";
  }
}
