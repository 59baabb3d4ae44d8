import { ANY, type Bit, isSet, ONE, type Rule, type Switch, UNKNOWN, type Word, ZERO } from "../rtlil/model.ts";
import { Mark } from "../source/marks.ts";
import type { Circuit } from "./circuit.ts";
import { isConstant, isDefinite } from "./graph.ts";
import { differsExactly } from "./operators.ts";
import { firstOf, several, stretches } from "./selection.ts";
import { coversAll } from "./tautology.ts";

/** What a branch has assigned, over what those around it had. */
interface Scope {
  readonly values: Map<Bit, Bit>;
  readonly outer?: Scope;
}

const MOST_PAIRS = 1e6;

function lookUp(scope: Scope | undefined, bit: Bit): Bit | undefined {
  return scope && (scope.values.get(bit) ?? lookUp(scope.outer, bit));
}

/** Drives the wires that a process assigns. As in a simulator, the first item that matches wins. */
export function runBranches(circuit: Circuit, root: Rule): void {
  for (const [bit, value] of runRule(circuit, root).values) circuit.drive(bit, value);
}

function runRule(circuit: Circuit, { assignments, switches }: Rule, outer?: Scope): Scope {
  const scope: Scope = { values: new Map(), outer };
  for (const [target, value] of assignments) for (const [at, bit] of target.entries()) scope.values.set(bit, value[at]);
  for (const choice of switches) runSwitch(circuit, choice, scope);
  return scope;
}

function runSwitch(circuit: Circuit, choice: Switch, scope: Scope): void {
  const { graph } = circuit;
  const { selector, rules } = choice;
  const place = circuit.locate(choice.attributes);
  const last = rules.findIndex(({ patterns }) => patterns.length === 0);
  const items = last < 0 ? rules : rules.slice(0, last);
  const scopes = [...items, rules[last]].map((rule) => (rule ? runRule(circuit, rule, scope) : undefined));
  graph.place = place;
  const inverses = new Map<Bit, Bit>();
  const differs = (bit: Bit, wanted: Bit): Bit => {
    if (wanted === ANY || bit === ANY) return ZERO;
    if (wanted !== ONE) return differsExactly(graph, bit, wanted);
    if (!inverses.has(bit)) inverses.set(bit, differsExactly(graph, bit, ONE));
    return inverses.get(bit) as Bit;
  };
  const matches = items.map(({ patterns }) =>
    graph.any(patterns.map((pattern) => graph.not(graph.any(selector.map((bit, at) => differs(bit, pattern[at])))))),
  );
  const cubes = items.map(({ patterns }) => cubesOf(selector, patterns));
  const isFull = coversAll(cubes.flatMap((own) => own.filter((cube) => cube !== undefined)));
  const isBroken = brokenPromise(circuit, choice, matches, {
    mayMiss: !isFull && rules[last]?.attributes.src === undefined,
    mayOverlap: () => mayOverlap(cubes),
  });
  const anyOf = stretches(graph, matches);
  // Items that leave out no value leave the default to a selector with an x in it, and so make no latch.
  const doubt = isFull ? graph.doubt(selector) : ZERO;
  for (const bit of new Set(scopes.flatMap((inner) => [...(inner?.values.keys() ?? [])]))) {
    const before = lookUp(scope, bit);
    const values = scopes.map((inner) => inner?.values.get(bit) ?? before);
    const otherwise = isFull ? values.pop() : undefined;
    const value = firstOf(graph, values, anyOf) ?? otherwise;
    if (value === undefined) continue;
    const isAlike = otherwise === undefined || otherwise === value;
    scope.values.set(bit, graph.choice(isBroken, isAlike ? value : graph.choice(doubt, value, doubt), UNKNOWN));
  }
}

/** Patterns over the bits of the selector that can change. One that never matches is left out, one that varies is missing. */
function cubesOf(selector: Word, patterns: readonly Word[]): (Word | undefined)[] {
  const firstAt = selector.map((bit) => selector.indexOf(bit));
  return patterns.flatMap((pattern): (Word | undefined)[] => {
    if (!pattern.every(isConstant)) return [undefined];
    const cube = pattern.map(() => ANY);
    for (const [at, wanted] of pattern.entries()) {
      if (wanted === ANY || selector[at] === ANY) continue;
      const known = isConstant(selector[at]) ? selector[at] : cube[firstAt[at]];
      if (known === ANY ? !isDefinite(wanted) : known !== wanted) return [];
      if (!isConstant(selector[at])) cube[firstAt[at]] = wanted;
    }
    return [cube];
  });
}

function mayOverlap(items: readonly (Word | undefined)[][]): boolean {
  const meet = (a?: Word, b?: Word): boolean =>
    !a || !b || a.every((bit, at) => bit === b[at] || bit === ANY || b[at] === ANY);
  return (
    items.length ** 2 > MOST_PAIRS ||
    items.some((own, at) => items.slice(0, at).some((earlier) => own.some((a) => earlier.some((b) => meet(a, b)))))
  );
}

/** Notes the pragmas of a switch that its items do not make true, and gives where they fail if they are obeyed. */
function brokenPromise(
  circuit: Circuit,
  { attributes }: Switch,
  matches: Word,
  { mayMiss, mayOverlap }: { mayMiss: boolean; mayOverlap(): boolean },
): Bit {
  const { graph, promises } = circuit;
  const missing = isSet(attributes[Mark.Full]) && mayMiss;
  const overlapping = isSet(attributes[Mark.Parallel]) && mayOverlap();
  if (missing) circuit.note("this case promises that some item always matches", promises);
  if (overlapping) circuit.note("this case promises that no two items match at once", promises);
  if (!circuit.options.obeysPragmas) return ZERO;
  return graph.or(missing ? graph.not(graph.any(matches)) : ZERO, overlapping ? several(graph, matches) : ZERO);
}
