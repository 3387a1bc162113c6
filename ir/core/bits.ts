/** Values of any width in which each bit is 0, 1 or `x`. */
import type { Type } from './types.js';

/** A bit pattern in which some bits may be `x`. Both numbers are non-negative, and `value` is 0 wherever a bit is `x`. */
export interface Bits {
  readonly value: bigint;
  /** A 1 for each bit that is `x`. */
  readonly unknown: bigint;
}

const commonMasks = Array.from({ length: 257 }, (_, width) => (1n << BigInt(width)) - 1n);

/** `width` ones. */
export function mask(width: number): bigint {
  return width < commonMasks.length ? commonMasks[width] : (1n << BigInt(width)) - 1n;
}

export function known(value: bigint): Bits {
  return { value, unknown: 0n };
}

const commonUnknowns: readonly Bits[] = commonMasks.map((unknown) => ({ value: 0n, unknown }));

export function unknownBits(width: number): Bits {
  return width < commonUnknowns.length ? commonUnknowns[width] : { value: 0n, unknown: mask(width) };
}

export const zeroBits: Bits = Object.freeze(known(0n));
export const oneBit: Bits = Object.freeze(known(1n));

export function sameBits(left: Bits, right: Bits): boolean {
  return left.value === right.value && left.unknown === right.unknown;
}

export function sliceBits({ value, unknown }: Bits, offset: number, width: number): Bits {
  const shift = BigInt(offset);
  return { value: (value >> shift) & mask(width), unknown: (unknown >> shift) & mask(width) };
}

/** `whole` with `width` bits from `offset` replaced by `part`. */
export function spliceBits(whole: Bits, offset: number, width: number, part: Bits): Bits {
  const shift = BigInt(offset);
  const kept = ~(mask(width) << shift);
  return {
    value: (whole.value & kept) | (part.value << shift),
    unknown: (whole.unknown & kept) | (part.unknown << shift),
  };
}

/** The bits on which both agree, and `x` elsewhere. */
export function mergeBits(left: Bits, right: Bits): Bits {
  const unknown = left.unknown | right.unknown | (left.value ^ right.value);
  return { value: left.value & ~unknown, unknown };
}

/** The number that a fully known pattern stands for. */
export function numberOf(value: bigint, type: Type): bigint {
  return type.signed ? BigInt.asIntN(type.width, value) : value;
}

export function fits(value: bigint, type: Type): boolean {
  return (type.signed ? BigInt.asIntN(type.width, value) : BigInt.asUintN(type.width, value)) === value;
}

/** The number of bits up to the highest 1. */
export function bitLength(value: bigint): number {
  if (value >= 0n && value <= 0xffff_ffffn) return 32 - Math.clz32(Number(value));
  return value.toString(2).length;
}

/** `width` characters of `0`, `1` and `x`, most significant first. */
export function formatBits({ value, unknown }: Bits, width: number): string {
  if (width === 0) return '';
  const digits = value.toString(2).padStart(width, '0');
  if (unknown === 0n) return digits;
  const unknowns = unknown.toString(2).padStart(width, '0');
  return Array.from(digits, (digit, index) => (unknowns[index] === '1' ? 'x' : digit)).join('');
}

/** Reads binary digits, most significant first. Any other character is an `x`. */
export function parseBits(digits: string): Bits {
  if (!/[^01]/.test(digits)) return known(BigInt(`0b0${digits}`));
  return {
    value: BigInt(`0b0${digits.replace(/[^01]/g, '0')}`),
    unknown: BigInt(`0b0${digits.replace(/1/g, '0').replace(/[^0]/g, '1')}`),
  };
}

/** `[high:low]`, or `[bit]` for a single one. */
export function bitRange(offset: number, width: number): string {
  return width === 1 ? `[${offset}]` : `[${offset + width - 1}:${offset}]`;
}

/** The numbers that a type holds, for messages: `-8 to 7`. */
export function formatRange({ signed, width }: Type): string {
  return signed && width > 0 ? `${~mask(width - 1)} to ${mask(width - 1)}` : `0 to ${mask(width)}`;
}

/** Whether digits are those expected, where an `x` allows any. */
export function matchesDigits(expected: string, actual: string): boolean {
  if (expected.length !== actual.length) return false;
  return expected === actual || [...expected].every((digit, at) => digit === 'x' || digit === actual[at]);
}
