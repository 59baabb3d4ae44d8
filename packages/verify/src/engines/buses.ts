/** Inputs that share a stem, the lowest bit first. */
export function busesOf(names: readonly string[]): number[][] {
  const buses = new Map<string, [bit: number, input: number][]>();
  for (const [input, name] of names.entries()) {
    const [, stem = name, bit = "0"] = /^(.*?)\[?(\d+)\]?$/s.exec(name) ?? [];
    if (!buses.get(stem)?.push([Number(bit), input])) buses.set(stem, [[Number(bit), input]]);
  }
  return [...buses.values()].map((bits) => bits.sort(([a], [b]) => a - b).map(([, input]) => input));
}
