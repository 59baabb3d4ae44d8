export interface Constant {
  /** 0, 1, x and z, the highest first. They may be fewer or more than `width`. */
  readonly digits: string;
  readonly width: number;
  readonly signed: boolean;
  readonly sized: boolean;
}

const BITS_A_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4 };

/** An integer literal; nothing for any other text. */
export function parseConstant(literal: string): Constant | undefined {
  const text = literal.replace(/[_\s]/g, "").toLowerCase().replaceAll("?", "z");
  if (/^\d{1,9}$/.test(text)) return { digits: `0${Number(text).toString(2)}`, width: 32, signed: true, sized: false };
  const [, size, sign, base, value] = /^(\d*)'(s?)([bodh])([\da-fxz]+)$/.exec(text) ?? [];
  if (value === undefined || (size && Number(size) === 0)) return undefined;
  const step = BITS_A_DIGIT[base];
  if (step ? [...value].some((digit) => Number.parseInt(digit, 16) >> step) : !/^(\d+|[xz])$/.test(value))
    return undefined;
  const expand = (digit: string): string =>
    /[xz]/.test(digit) ? digit.repeat(step ?? 1) : Number.parseInt(digit, 16).toString(2).padStart(step, "0");
  const digits = step || /[xz]/.test(value) ? [...value].map(expand).join("") : BigInt(value).toString(2);
  if (!size && digits.length > 32) return undefined;
  return { digits, width: Number(size || 32), signed: sign === "s", sized: size !== "" };
}

/** The digit at a place, from the lowest. A literal is filled up with its leading x or z, or else with 0. */
export function digitAt({ digits }: Constant, place: number): string {
  return digits.at(-1 - place) ?? (/[xz]/.test(digits[0]) ? digits[0] : "0");
}

/** A literal as binary digits of its full width, where that is modest. */
export function bitsOf(literal: string): string | undefined {
  const constant = parseConstant(literal);
  if (!constant || constant.width > 1 << 20) return undefined;
  return Array.from({ length: constant.width }, (_, at) => digitAt(constant, constant.width - 1 - at)).join("");
}
