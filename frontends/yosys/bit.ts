/** A Yosys netlist connects single bits. This file represents each as a number, and has helpers for lists of them. */
import { type Bits, known, parseBits } from '../../ir/core/bits.js';

/** A net's number, from 0, or one of the four constants, which are negative. */
export type Bit = number;

export const zero: Bit = -1;
export const one: Bit = -2;
export const unknown: Bit = -3;
export const floating: Bit = -4;

/** In the order of the constants above. */
const constantDigits = '01xz';

/** The constant that a digit stands for. For any other text it is not negative. */
export function constantBit(digit: string): Bit {
  return digit.length === 1 ? -1 - constantDigits.indexOf(digit) : 0;
}

export function isUndefined(bit: Bit): boolean {
  return bit <= unknown;
}

/** `width` bits from binary digits that have the most significant first. */
export function bitsFromDigits(digits: string, width: number, missing: Bit = zero): Bit[] {
  return Array.from({ length: width }, (_, index) =>
    index < digits.length ? constantBit(digits[digits.length - 1 - index]) : missing,
  );
}

/** The value of constant bits. A floating bit reads `x`. */
export function constantValue(bits: readonly Bit[], from = 0, to = bits.length): Bits {
  if (to - from <= 52) {
    let value = 0;
    let index = to - 1;
    for (; index >= from && !isUndefined(bits[index]); index--) value = value * 2 + Number(bits[index] === one);
    if (index < from) return known(BigInt(value));
  }
  let digits = '';
  for (let index = to - 1; index >= from; index--) digits += constantDigits[-1 - bits[index]];
  return parseBits(digits);
}

/** Neighbouring positions in a vector. */
export interface Run {
  readonly low: number;
  readonly width: number;
}

/** Cuts the positions from 0 up to `width` before each one that does not continue its lower neighbour. */
export function runsOf(width: number, continues: (position: number) => boolean): Run[] {
  const runs: Run[] = [];
  for (let low = 0, end = 1; low < width; end++) {
    if (end < width && continues(end)) continue;
    runs.push({ low, width: end - low });
    low = end;
  }
  return runs;
}

export function within<T>(vector: readonly T[], { low, width }: Run): readonly T[] {
  return width === vector.length ? vector : vector.slice(low, low + width);
}
