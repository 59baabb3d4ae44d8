import type { Claim } from "./claim.ts";
import { Clauses } from "./clauses.ts";
import { Numbers } from "./dimacs.ts";

const [LINE_FEED, SPACE, MINUS, ZERO, NINE, COMMENT, DELETION] = [..."\n -09cd"].map((sign) => sign.charCodeAt(0));
/** A proof may bring in so many variables of its own. */
const MOST_NEW_VARIABLES = 1e7;

function literalsOf(clause: readonly number[]): number[] {
  const literals = clause.map((number) => (number < 0 ? 1 - 2 * number : 2 * number));
  return literals.length > 40
    ? [...new Set(literals)]
    : literals.filter((literal, at) => literals.indexOf(literal) === at);
}

/** Checks a text DRAT proof from its first line on. It gives nothing if the proof refutes the claim, and else why not. */
export function flawOf(claim: Claim, proof: Iterable<Uint8Array>): string | undefined {
  const [numbers, clauses] = [new Numbers(claim), new Clauses()];
  numbers.clauses((clause) => clauses.isRefuted || clauses.add(literalsOf(clause)));
  let clause: number[] = [];
  let [line, number, sign, isDeletion, isComment] = [1, -1, 1, false, false];
  for (const chunk of ended(proof)) {
    for (let at = 0; at < chunk.length; at++) {
      if (clauses.isRefuted) return undefined;
      const byte = chunk[at];
      if (isComment) isComment = byte !== LINE_FEED;
      else if (byte >= ZERO && byte <= NINE) number = 10 * Math.max(0, number) + byte - ZERO;
      else if (byte === MINUS && number < 0) sign = -1;
      else if (byte === DELETION && clause.length === 0) isDeletion = true;
      else if (byte === COMMENT && number < 0) isComment = true;
      else if (byte > SPACE || number > numbers.count + MOST_NEW_VARIABLES) return `line ${line} is not text DRAT`;
      else if (number >= 0) {
        if (number > 0) clause.push(sign * number);
        else {
          const literals = literalsOf(clause);
          if (isDeletion) clauses.remove(literals);
          else if (clauses.implies(literals) || clauses.allows(literals)) clauses.add(literals);
          else return `line ${line} does not follow`;
          [clause, isDeletion] = [[], false];
        }
        [number, sign] = [-1, 1];
      }
      if (byte === LINE_FEED) line++;
    }
  }
  return clauses.isRefuted ? undefined : "it ends before it refutes the claim";
}

function* ended(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
  yield* chunks;
  yield Uint8Array.of(LINE_FEED);
}
