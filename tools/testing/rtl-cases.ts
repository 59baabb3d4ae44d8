// What RTL means, as tests that each build of Yosys must pass.
import { expect, test } from "vitest";
import { folderWith, pipeline } from "./command.ts";

export interface BackEnd {
  readonly flags: readonly string[];
  readonly node?: string;
  /** `sv` sends the text to slang, where there is one. */
  readonly extension: "v" | "sv";
}

const moduleOf = (body: string): string =>
  `module m(input clk, input [1:0] a, b, output [1:0] y);\n${body}\nendmodule\n`;
const ZERO = "assign y = 0;";
const block = (text: string): string => `reg [1:0] r; assign y = r;\n${text}`;

/** Each is x on some inputs, and else as its plain twin. */
const WITH_X: Record<string, readonly [loose: string, plain: string]> = {
  "a division by zero": ["assign y = a / b;", "assign y = b == 0 ? 2'd3 : a / b;"],
  "a read out of range": ["assign y = {1'b0, a[b]};", "assign y = {1'b0, a[b[0]]};"],
  "a negative address": [
    "reg [1:0] w [0:3]; initial begin w[0] = 0; w[1] = 0; w[2] = 0; w[3] = 0; end assign y = w[$signed(a)];",
    ZERO,
  ],
  "a word that $readmemh left out": [
    'reg [1:0] w [0:3]; initial $readmemh("two.hex", w); assign y = w[a];',
    "assign y = a[0] ? 2 : 1;",
  ],
  "an undriven net": ["wire [1:0] open; assign y = a[0] ? open : b + 1;", "assign y = b + 1;"],
  "a reset to x": [
    block("always @(posedge clk or posedge a[0]) if (a[0]) r <= 2'bx0; else r <= b;"),
    block("always @(posedge clk or posedge a[0]) if (a[0]) r <= 2'b10; else r <= b;"),
  ],
};

/** Each has the value of its twin, where Yosys alone would read another or refuse it. */
const EXACT: Record<string, readonly [text: string, plain: string]> = {
  "an x in a case item": [block("always @* case (a) 2'b1x: r = 1; default: r = 2; endcase"), "assign y = 2;"],
  "a select of a signed argument that is constant": [
    "function [1:0] f(input signed [1:0] v); f = v & v[1] ? 3 : 1; endfunction assign y = f(2'b10);",
    "assign y = 1;",
  ],
  "the sign of a loop's counter": [
    block("integer i; always @* for (i = 2'd0; i < 1; i = i + 1) r = i - 1 < 0;"),
    "assign y = 1;",
  ],
  "the width of a constant argument": [
    "function [1:0] top(input [3:0] v); top = v[3:2]; endfunction localparam P = top(2'd3 + 2'd3); assign y = P;",
    "assign y = 1;",
  ],
  "a power of -2": ["wire signed [3:0] p = 2'sb10 ** a[0]; assign y = p[3:2];", "assign y = {2{a[0]}};"],
  "an ascending range in a function": [
    "function [1:0] f(input [1:3] v); f = v[2:3]; endfunction assign y = f(3'b001);",
    "assign y = 1;",
  ],
  "overlapping items under parallel_case": [
    block("always @* casez (a) // synopsys parallel_case\n2'b1?: r = 1; 2'b?1: r = 2; default: r = 0; endcase"),
    "assign y = a[1] ? 1 : a[0] ? 2 : 0;",
  ],
  "an if chain that covers every case": [
    block("always @* if (a < 2) r = b; else if (a >= 2) r = ~b;"),
    "assign y = b ^ {2{a[1]}};",
  ],
  "a memory filled by a loop": [
    "reg [1:0] w [0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) w[i] = 3 - i; assign y = w[a];",
    "assign y = ~a;",
  ],
  "a signed concatenation on a port": [
    "inner u($signed({a[0]}), y); endmodule module inner(input signed [1:0] v, output [1:0] w); assign w = v + 0;",
    "assign y = {2{a[0]}};",
  ],
  "SystemVerilog in any file": ["logic [1:0] r; assign y = r; always_comb r = a + '1;", "assign y = a - 1;"],
};

/** Each passes against its twin, but not as a simulator has it. The caveat's place is the last line. */
const CAVEATS: Record<string, readonly [text: string, netlist: string, words: RegExp]> = {
  parallel_case: [
    block("always @* casez (a) /* synopsys parallel_case */ 2'b1?: r = 1; 2'b?1: r = 2; default: r = 0; endcase"),
    "assign y = {a[0], a[1]};",
    /no two items match at once, and the netlist agrees with synthesis but not with a simulator/,
  ],
  full_case: [
    block("always @* begin r = 3; case (a) /* synopsys full_case */ 0: r = 0; 1: r = 1; endcase end"),
    "assign y = {1'b0, a[0]};",
    /some item always matches/,
  ],
  translate_off: [
    block("always @* begin r = a + 1;\n/* synopsys translate_off */ r = b; /* synopsys translate_on */ end"),
    "assign y = a + 1;",
    /read different text/,
  ],
  "a comparison with x": ["assign y = {1'b0, a[0] === 1'bx};", ZERO, /never matches in hardware/],
};

export function testMeaningOfRtl({ flags, node, extension }: BackEnd): void {
  const verify = (spec: string, impl: string, ...more: string[]) => {
    const [ours, theirs] = [`spec.${extension}`, `impl.${extension}`];
    const folder = folderWith({ [ours]: moduleOf(spec), [theirs]: moduleOf(impl), "two.hex": "1 2\n" });
    return pipeline(["verify", ours, theirs, "--json", ...flags, ...more], folder, { node }).json;
  };

  test.each(Object.entries(WITH_X))("%s is free in a specification, and fails a demand", (_, [loose, plain]) => {
    expect([verify(loose, plain), verify(plain, loose)]).toMatchObject([{ status: "pass" }, { status: "fail" }]);
  });

  test.each(Object.entries(EXACT))("%s is read as a simulator reads it", (_, [text, plain]) => {
    expect(verify(plain, text)).toMatchObject({ status: "pass" });
  });

  test.each(Object.entries(CAVEATS))("%s gives a caveat, and unknown under --strict", (_, [text, netlist, words]) => {
    const caveats = [
      { message: expect.stringMatching(words), file: `spec.${extension}`, line: 1 + text.split("\n").length },
    ];
    expect(verify(text, netlist)).toMatchObject({ status: "pass", caveats });
    expect(verify(text, netlist, "--strict")).toMatchObject({ status: "unknown", caveats });
  });

  test("an incomplete sensitivity list is named", () => {
    const { status, caveats } = verify(block("always @(a) r = a & b;"), "assign y = a & b;");
    expect([status, caveats]).toMatchObject([
      "pass",
      [{ message: expect.stringContaining("sensitivity list"), line: 3 }],
    ]);
  });

  test("a parameter keeps the type of its expression, and must be in one of the designs", () => {
    const rtl = "parameter N = 0; assign y = {N - 3 < 0, N * 2 == 3};";
    const statusOf = (value: string, y: string): string => verify(rtl, `assign y = ${y};`, "-P", `N=${value}`).status;
    expect([statusOf("2", "2'b10"), statusOf("32'd2", "2'b00"), statusOf("1.5", "2'b11")]).toEqual([
      "pass",
      "pass",
      "pass",
    ]);
    expect(verify(rtl, ZERO, "-P", "M=1").error.message).toMatch("parameter 'M'");
  });
}
