import { IntList } from "@careset/core";
import { FALSE, type Literal } from "@careset/netlist";

/** Takes the steps of a proof. Each clause that is added follows from those before by unit propagation. */
export interface ProofLog {
  add(clause: readonly Literal[]): void;
  remove(clause: readonly Literal[]): void;
}

/** Tells what is found about a graph in the literals of the one that it was built from, for which the proof is meant. */
export class Transcript {
  /** For each node, the original literal that it equals. */
  readonly names = new IntList();
  private learned: Literal[][] = [];

  constructor(private readonly log: ProofLog) {
    this.names.push(FALSE);
  }

  readonly nameOf = (literal: Literal): Literal => this.names.items[literal >> 1] ^ (literal & 1);

  /** Call it for each input and gate as it is built. Hashing may have found it among the nodes that were there. */
  built(original: Literal, image: Literal): void {
    if (image >> 1 === this.names.length) this.names.push(original ^ (image & 1));
    else if (this.nameOf(image) !== original) {
      this.log.add([original ^ 1, this.nameOf(image)]);
      this.log.add([original, this.nameOf(image) ^ 1]);
    }
  }

  /** After the search has found that some literals cannot all be true. */
  exclude(literals: readonly Literal[]): void {
    this.log.add(literals.map((literal) => this.nameOf(literal ^ 1)));
  }

  learn(clause: ArrayLike<Literal>): void {
    const named = Array.from(clause, this.nameOf);
    this.log.add(named);
    if (named.length > 1) this.learned.push(named);
  }

  forget(): void {
    for (const clause of this.learned) this.log.remove(clause);
    this.learned = [];
  }
}
