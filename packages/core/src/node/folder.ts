import fs from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { Folder } from "../folder.ts";

const CHUNK_BYTES = 1 << 20;

export class NodeFolder implements Folder {
  private begun: { name: string; temporary: string; descriptor: number }[] = [];

  /** `causeOf` puts an error of the system into words. */
  constructor(
    readonly path: string,
    private readonly causeOf: (error: unknown) => string,
    private readonly onWritten?: (file: string) => void,
  ) {}

  list(): string[] | undefined {
    return fs.existsSync(this.path) ? this.attempt("read", "", () => fs.readdirSync(this.path)) : undefined;
  }

  *read(name: string): Iterable<Uint8Array> {
    const descriptor = this.attempt("read", name, () => fs.openSync(join(this.path, name), "r"));
    try {
      for (const chunk = new Uint8Array(CHUNK_BYTES); ; ) {
        const length = this.attempt("read", name, () => fs.readSync(descriptor, chunk));
        if (length === 0) return;
        yield chunk.subarray(0, length);
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }

  begin(name: string): (bytes: Uint8Array) => void {
    const temporary = join(this.path, `.${name}.${process.pid}.tmp`);
    const descriptor = this.attempt("write", name, () => {
      fs.mkdirSync(this.path, { recursive: true });
      return fs.openSync(temporary, "w");
    });
    this.begun.push({ name, temporary, descriptor });
    return (bytes) => this.attempt("write", name, () => fs.writeFileSync(descriptor, bytes));
  }

  keep(): void {
    for (const { name, temporary } of this.begun) {
      this.attempt("write", name, () => fs.renameSync(temporary, join(this.path, name)));
      this.onWritten?.(join(this.path, name));
    }
    this.discard();
  }

  discard(): void {
    for (const { temporary, descriptor } of this.begun.splice(0)) {
      fs.closeSync(descriptor);
      fs.rmSync(temporary, { force: true });
    }
  }

  remove(name: string): void {
    this.attempt("write", name, () => fs.rmSync(join(this.path, name), { force: true }));
  }

  within(name: string): Folder {
    return new NodeFolder(join(this.path, name), this.causeOf, this.onWritten);
  }

  private attempt<T>(verb: string, name: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new InputError(`cannot ${verb}: ${this.causeOf(error)}`, { file: join(this.path, name) });
    }
  }
}
