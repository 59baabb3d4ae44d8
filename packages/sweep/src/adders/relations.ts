import { workClock } from "@careset/core";
import type { AigNode } from "@careset/netlist";

/** The values of some nodes on the same vectors, `width` words for each. Node 0 stands for the number 1. */
export interface Tables {
  readonly nodes: readonly AigNode[];
  readonly words: Int32Array;
  readonly width: number;
}

/** Nodes and whole factors in turn. The nodes' values times their factors add up to 0. */
export type Relation = number[];

export const MOST_NODES = 600;
const SCALES = [1, 2, 4];
const LARGEST_FACTOR = 1024;

/** How often two nodes are both 1, and the factors L and D of that matrix for the nodes that are independent. */
const overlaps = new Int32Array(MOST_NODES * MOST_NODES);
const lower = new Float64Array(MOST_NODES * MOST_NODES);
const diagonal = new Float64Array(MOST_NODES);
const row = new Float64Array(MOST_NODES);
const basis = new Int32Array(MOST_NODES);

/**
 * For each node that is a weighted sum of those before it, that relation. Floating point only proposes the factors:
 * the squares of a relation's values on all vectors are then added up in whole numbers, and must give 0.
 */
export function relationsAmong({ nodes, words, width }: Tables): Relation[] {
  const found: Relation[] = [];
  let rank = 0;
  for (let at = 0; at < Math.min(nodes.length, MOST_NODES); at++) {
    const own = rank * MOST_NODES;
    basis[rank] = at;
    for (let other = 0; other <= rank; other++) {
      overlaps[own + other] = overlapOf(words, at * width, basis[other] * width, width);
    }
    let rest = overlaps[own + rank];
    for (let other = 0; other < rank; other++) {
      let part = overlaps[own + other];
      for (let before = 0, first = other * MOST_NODES; before < other; before++)
        part -= row[before] * lower[first + before];
      row[other] = part;
      lower[own + other] = part / diagonal[other];
      rest -= part * lower[own + other];
    }
    if (rest > 1e-6) diagonal[rank++] = rest;
    else {
      const relation = relationOf(nodes, rank);
      if (relation) found.push(relation);
    }
  }
  workClock.charge(nodes.length * (200 + rank * (width + rank / 2)));
  return found;
}

/** Counts in bytes, and adds those up only before they could overflow. */
function overlapOf(words: Int32Array, a: number, b: number, width: number): number {
  let both = 0;
  for (let first = 0; first < width; first += 24) {
    let bytes = 0;
    for (let word = first, end = Math.min(width, first + 24); word < end; word++) {
      let bits = words[a + word] & words[b + word];
      bits = (bits - ((bits >>> 1) & 0x55555555)) | 0;
      bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
      bytes = (bytes + ((bits + (bits >>> 4)) & 0x0f0f0f0f)) | 0;
    }
    bytes = (bytes & 0xff00ff) + ((bytes >>> 8) & 0xff00ff);
    both += (bytes & 0xffff) + (bytes >>> 16);
  }
  return both;
}

/** The relation between the node after the basis and the basis, if it has small whole factors. */
function relationOf(nodes: readonly AigNode[], rank: number): Relation | undefined {
  const used = [rank];
  row[rank] = -1;
  for (let at = rank - 1; at >= 0; at--) {
    row[at] = 0;
    for (const later of used) row[at] -= lower[later * MOST_NODES + at] * row[later];
    if (Math.abs(row[at]) > 1e-4) used.push(at);
  }
  for (const scale of SCALES) {
    const factors = used.map((at) => Math.round(scale * row[at]) | 0);
    let squares = 0;
    for (let first = 0; first < used.length; first++) {
      if (Math.abs(factors[first]) > LARGEST_FACTOR) return undefined;
      for (let second = first; second < used.length; second++)
        squares +=
          (first === second ? 1 : 2) *
          factors[first] *
          factors[second] *
          overlaps[used[first] * MOST_NODES + used[second]];
    }
    if (squares !== 0) continue;
    const relation: Relation = [];
    for (let at = 0; at < used.length; at++) if (factors[at] !== 0) relation.push(nodes[basis[used[at]]], factors[at]);
    return relation;
  }
  return undefined;
}

/** Takes away other relations, as long as that leaves fewer terms. A short relation is far easier to prove. */
export function shortened(relation: Relation, others: readonly Relation[]): Relation {
  const factors = new Map<AigNode, number>();
  const subtract = (other: Relation, times: number): void => {
    for (let at = 0; at < other.length; at += 2) {
      const factor = (factors.get(other[at]) ?? 0) - times * other[at + 1];
      if (factor === 0) factors.delete(other[at]);
      else factors.set(other[at], factor);
    }
  };
  subtract(relation, -1);
  for (let before = 0; before !== factors.size; ) {
    before = factors.size;
    workClock.charge(300 * others.length);
    for (const other of others) {
      if (other === relation) continue;
      const ratios: number[] = [];
      for (let at = 0; at < other.length; at += 2) {
        const factor = factors.get(other[at]);
        if (factor !== undefined) ratios.push(factor / other[at + 1]);
      }
      const added = other.length / 2 - ratios.length;
      const isGain = (times: number): boolean =>
        Number.isInteger(times) &&
        Math.abs(times) <= LARGEST_FACTOR &&
        ratios.filter((ratio) => ratio === times).length > added;
      const times = ratios.length > added ? ratios.find(isGain) : undefined;
      if (times !== undefined) subtract(other, times);
    }
  }
  return [...factors].flat();
}
