import { IntList } from "@careset/core";
import type { ClauseSink } from "./solver.ts";

/** Clauses kept in memory, to be written out or checked against a model. */
export class Formula implements ClauseSink {
  variables = 0;
  clauses = 0;
  /** What variables stand for. They are written as comments: `c var 3 carry`. */
  readonly names = new Map<number, string>();
  /** Further comment lines. */
  readonly comments: string[] = [];
  /** Each clause is ended by a 0. */
  private readonly cells = new IntList();

  get literals(): number {
    return this.cells.length - this.clauses;
  }

  newVariable(): number {
    return ++this.variables;
  }

  addClause(literals: ArrayLike<number>): void {
    for (let at = 0; at < literals.length; at++) {
      this.cells.push(literals[at]);
      this.variables = Math.max(this.variables, Math.abs(literals[at]));
    }
    this.cells.push(0);
    this.clauses++;
  }

  isSatisfiedBy(isTrue: (literal: number) => boolean): boolean {
    let satisfied = false;
    for (const cell of this.cells.view()) {
      if (cell === 0 && !satisfied) return false;
      satisfied = cell !== 0 && (satisfied || isTrue(cell));
    }
    return true;
  }

  /** The formula in DIMACS, with further unit clauses if any are given. */
  toDimacs(units: readonly number[] = []): string {
    const variables = units.reduce((most, literal) => Math.max(most, Math.abs(literal)), this.variables);
    const names = [...this.names]
      .sort(([a], [b]) => a - b)
      .map(([variable, name]) => `var ${variable} ${name}`)
      .concat(this.comments)
      .map((comment) => `c ${comment.replace(/\p{Cc}/gu, " ")}\n`);
    const body = this.cells.length > 0 ? `${this.cells.view().join(" ")} `.replace(/(?<![-\d])0 /g, "0\n") : "";
    return `${names.join("")}p cnf ${variables} ${this.clauses + units.length}\n${body}${units.map((literal) => `${literal} 0\n`).join("")}`;
  }
}
