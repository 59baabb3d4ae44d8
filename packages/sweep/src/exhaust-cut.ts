import { type Deadline, range } from "@careset/core";
import { Aig, type AigNode, type Literal } from "@careset/netlist";
import { BinarySimulator, BLOCK_LANES } from "@careset/simulation";
import { narrowCut } from "./narrow-cut.ts";

/** The cones that are worth it have at least so many gates. */
const FEWEST_GATES = 64;

/**
 * Tries all values of a narrow cut under two literals, within `mostWork` gates times blocks of 1,024 vectors. True means
 * that they are equal. False means nothing, since the values on which they differ may never occur.
 */
export function areEqualOnCut(aig: Aig, a: Literal, b: Literal, mostWork: number, deadline: Deadline): boolean {
  const cut = narrowCut(aig, a, b, Math.floor(Math.log2((mostWork * BLOCK_LANES) / FEWEST_GATES)));
  if (!cut) return false;
  const small = new Aig();
  const images = new Map<AigNode, Literal>([
    [0, 0],
    ...cut.map((node): [AigNode, Literal] => [node, small.addInput()]),
  ]);
  const gates = new Set([a >> 1, b >> 1].filter((node) => !images.has(node)));
  for (const gate of gates)
    for (const fanin of [aig.left[gate], aig.right[gate]]) if (!images.has(fanin >> 1)) gates.add(fanin >> 1);
  const blocks = Math.ceil(2 ** cut.length / BLOCK_LANES);
  const imageOf = (literal: Literal): Literal => (images.get(literal >> 1) as Literal) ^ (literal & 1);
  if (blocks * gates.size > mostWork) return false;
  for (const gate of Int32Array.from(gates).sort())
    images.set(gate, small.and(imageOf(aig.left[gate]), imageOf(aig.right[gate])));
  const difference = small.xor(imageOf(a), imageOf(b));
  const simulator = new BinarySimulator(small, [difference]);
  const [inputs, firstTrue] = [range(cut.length), simulator.watch([difference])];
  for (let block = 0; block < blocks; block++) {
    // An odd stride visits every block, and meets a difference sooner than counting does.
    simulator.setCounting(inputs, (block * 40503) % blocks);
    simulator.run();
    if (firstTrue() >= 0 || (block % 256 === 255 && deadline.expired)) return false;
  }
  return true;
}
