import { decode, grown } from "@careset/core";

let scratch = new Uint8Array(256);

/** Puts a name into `scratch`, and returns its length. Calling the encoder costs more than copying a short ASCII name. */
function encode(name: string): number {
  if (3 * name.length > scratch.length) scratch = new Uint8Array(6 * name.length);
  for (let at = 0; at < name.length; at++) {
    if (name.charCodeAt(at) > 127) return new TextEncoder().encodeInto(name, scratch).written;
    scratch[at] = name.charCodeAt(at);
  }
  return name.length;
}

/** Names as bytes in one buffer, numbered from 0. A string is made only for a name that is shown. */
export class NameTable {
  count = 0;
  private bytes = new Uint8Array(1024);
  /** Name `n` lies between `starts[n]` and `starts[n + 1]`. */
  private starts = new Int32Array(64);
  private hashes = new Int32Array(64);
  /** Open addressing: a name's number plus 1, or 0. */
  private slots = new Int32Array(128);

  /** The number of the name in `text[start..end)`, which is added if it is new. */
  intern(text: Uint8Array, start: number, end: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ text[at], 0x01000193);
    hash = (hash ^ (hash >>> 15)) | 0x40000000;
    const { slots, hashes, starts, bytes } = this;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const name = slots[slot] - 1;
      if (hashes[name] !== hash || starts[name + 1] - starts[name] !== end - start) continue;
      const shift = starts[name] - start;
      let at = start;
      while (at < end && bytes[at + shift] === text[at]) at++;
      if (at === end) return name;
    }
    const name = this.append(text, start, end);
    this.hashes[name] = hash;
    slots[slot] = name + 1;
    if (this.count * 2 > slots.length) this.rehash();
    return name;
  }

  internText(name: string): number {
    const length = encode(name);
    return this.intern(scratch, 0, length);
  }

  /** Adds a name that `intern` never finds, so it cannot clash with another. */
  appendText(name: string): number {
    const length = encode(name);
    return this.append(scratch, 0, length);
  }

  isEmpty(name: number): boolean {
    return this.starts[name] === this.starts[name + 1];
  }

  text(name: number): string {
    return decode(this.bytes.subarray(this.starts[name], this.starts[name + 1]));
  }

  append(text: Uint8Array, start: number, end: number): number {
    const name = this.count++;
    if (name + 2 > this.starts.length) {
      this.starts = grown(this.starts, this.starts.length * 2);
      this.hashes = grown(this.hashes, this.starts.length);
    }
    let used = this.starts[name];
    if (used + end - start > this.bytes.length) this.bytes = grown(this.bytes, (used + end - start) * 2);
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[used++] = text[at];
    this.starts[name + 1] = used;
    return name;
  }

  private rehash(): void {
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(this.count * 4)));
    const mask = slots.length - 1;
    for (let name = 0; name < this.count; name++) {
      if (this.hashes[name] === 0) continue;
      let slot = this.hashes[name] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = name + 1;
    }
    this.slots = slots;
  }
}
