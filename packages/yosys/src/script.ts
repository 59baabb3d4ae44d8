/** Marks the wires that registers drive under their own names, before flattening gives them others. */
export const OWN_NAME = "careset_register";

/** The module that holds one instance of each cell to be elaborated. */
export const CELL_HOLDER = "careset_cells";

const FILLING = "t:$meminit* %ci*";

/**
 * From processes to one-bit cells, with no optimization, which would read an x as whatever suits it. Comparisons stay
 * whole, because one with a constant x is no don't-care.
 */
export function toGates({ hasTristates = false, keepsCells = false } = {}): string[] {
  return [
    "proc -noopt -norom",
    "setattr -mod -unset keep_hierarchy",
    "setattr -unset keep_hierarchy",
    ...(keepsCells ? [`setattr -set keep_hierarchy 1 ${CELL_HOLDER}/t:*`] : []),
    // Yosys would join two assignments to one net in silence. As buffers they stay two drivers: `check` reports
    // them, or, where they may take turns, we join them ourselves. A z passes only through two-way multiplexers.
    ...(hasTristates
      ? ["pmuxtree", `insbuf ${FILLING} %n`, "setattr -set keep 1 t:$_BUF_", "flatten -wb"]
      : ["flatten -wb", "design -push-copy", "insbuf", "check", "design -pop"]),
    // What an `initial` block writes into a memory has to be folded to constants.
    `opt_expr -keepdc -noclkinv ${FILLING}`,
    "opt_clean t:$meminit* %m",
    "memory_collect",
    "memory_map -keepdc",
    `setattr -set ${OWN_NAME} 1 t:$*dff* t:$*dlatch* t:$_*DFF* t:$_DLATCH* %u %u %u %co:+[Q] w:* %i`,
    ...["eq", "ne", "eqx", "nex"].map((type) => `chtype -map $${type} careset$${type}`),
    "techmap",
  ];
}

/** Checks the connections to the modules that Yosys has. Those to library cells and missing modules are ours to check. */
export const CHECK_PORTS = ["design -push-copy", "delete t:* t:$* %d * %C %d", "hierarchy -check", "design -pop"];

export function mentionsTristates(code: string): boolean {
  return /(?<![=!]=\s*\d*)'s?[bodh]?\s*z[z_]*\b(?!\s*[=!]=)|\b(buf|not)if[01]\b|\$_TBUF_/i.test(code);
}
