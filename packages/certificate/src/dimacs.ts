import type { Claim } from "./claim.ts";
import { type Bit, YES } from "./formula.ts";

export type Take = (clause: readonly number[]) => void;

/**
 * The numbers of a claim's variables. Each case has two: that it is the one that goes wrong, and that it or a later one
 * is. They come first, since a checker watches the lowest, and would otherwise visit every case for each.
 */
export class Numbers {
  private readonly first: number;

  constructor(private readonly claim: Claim) {
    this.first = 2 * (claim.cubes.rows + 1) + 1;
  }

  get count(): number {
    return this.first + this.claim.formula.count - 1;
  }

  of = (bit: Bit): number => (bit & 1 ? -1 : 1) * (this.first + (bit >> 1));

  chosen(row: number): number {
    return 2 * row + 1;
  }

  /** The clauses that say what a case fixes, and that something goes wrong in it. */
  clausesOfCase(row: number, take: Take): void {
    const { claim } = this;
    const [chosen, reached] = [this.chosen(row), this.chosen(row) + 1];
    const wrong = claim.wrongIn(row);
    if (row < claim.cubes.rows && wrong.length > 0)
      for (const column of claim.cubes.columnsOf(row)) take([-chosen, -reached, this.of((column + 2) ^ 1)]);
    take([-chosen, -reached, ...wrong.map(this.of)]);
  }

  clauses(take: Take): void {
    const { formula, cubes, equalities } = this.claim;
    take([this.of(YES)]);
    for (let node = 1; node < formula.count; node++) {
      if (formula.left.items[node] < 0) continue;
      const [gate, a, b] = [2 * node, formula.left.items[node], formula.right.items[node]].map(this.of);
      take([-gate, a]);
      take([-gate, b]);
      take([gate, -a, -b]);
    }
    for (const { holds, isGiven } of equalities) if (isGiven) take([this.of(holds)]);
    for (let row = 0; row <= cubes.rows; row++) {
      const chosen = this.chosen(row);
      this.clausesOfCase(row, take);
      take([chosen, -chosen - 1, ...(row < cubes.rows ? [chosen + 3] : [])]);
    }
    take([this.chosen(0) + 1]);
  }
}

const CHUNK_BYTES = 1 << 20;
const [SPACE, MINUS, ZERO, LINE_FEED] = [32, 45, 48, 10];

/** Writes clauses as text, a chunk at a time. */
export class ClauseWriter {
  private readonly chunk = new Uint8Array(CHUNK_BYTES + 16);
  private length = 0;

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  text(text: string): void {
    for (let at = 0; at < text.length; at++) this.chunk[this.length++] = text.charCodeAt(at);
    if (this.length >= CHUNK_BYTES) this.flush();
  }

  readonly clause: Take = (literals) => {
    const { chunk } = this;
    for (const literal of literals) {
      if (literal < 0) chunk[this.length++] = MINUS;
      for (let rest = Math.abs(literal); rest > 0; rest = (rest / 10) | 0) this.length++;
      for (let rest = Math.abs(literal), at = this.length; rest > 0; rest = (rest / 10) | 0)
        chunk[--at] = ZERO + (rest % 10);
      chunk[this.length++] = SPACE;
      if (this.length >= CHUNK_BYTES) this.flush();
    }
    chunk[this.length++] = ZERO;
    chunk[this.length++] = LINE_FEED;
    if (this.length >= CHUNK_BYTES) this.flush();
  };

  flush(): void {
    this.write(this.chunk.subarray(0, this.length));
    this.length = 0;
  }
}

export function writeClaim(claim: Claim, write: (bytes: Uint8Array) => void): void {
  const [numbers, writer] = [new Numbers(claim), new ClauseWriter(write)];
  let count = 0;
  numbers.clauses(() => count++);
  writer.text(`p cnf ${numbers.count} ${count}\n`);
  numbers.clauses(writer.clause);
  writer.flush();
}
