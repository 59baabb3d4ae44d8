import { TILE_WORDS } from "@careset/core";
import type { Problem } from "./problem.ts";

async function sha256(data: Uint8Array | Int32Array): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", data as Uint8Array<ArrayBuffer>);
  return Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Tells whether two runs posed the very same problem with the same options, wherever their files were. */
export async function digestOf(
  { aig, cubes, open, goals, checks, inputNames, subject }: Problem,
  options: object,
): Promise<string> {
  const matrices = [cubes, open].map(({ words, tiles, columns }) => words.subarray(0, tiles * columns * TILE_WORDS));
  const parts = await Promise.all(
    [aig.left.subarray(0, aig.count), aig.right.subarray(0, aig.count), ...matrices].map(sha256),
  );
  const states = subject.form === "circuit" ? subject.states : undefined;
  return sha256(new TextEncoder().encode(JSON.stringify([parts, goals, checks, inputNames, states, options])));
}
