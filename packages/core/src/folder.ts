/** Files that belong together, and may be larger than memory. */
export interface Folder {
  readonly path: string;
  /** Nothing if the folder is not there. */
  list(): string[] | undefined;
  /** Each chunk is good until the next one is asked for. */
  read(name: string): Iterable<Uint8Array>;
  /** Begins a file, which gets its name only at `keep`. Returns the function that appends to it. */
  begin(name: string): (bytes: Uint8Array) => void;
  /** Gives the begun files their names, in their order. */
  keep(): void;
  /** Drops the begun files. */
  discard(): void;
  remove(name: string): void;
  within(name: string): Folder;
}
