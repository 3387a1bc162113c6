import { fail } from '../support/diagnostics.js';
import { limits } from '../support/limits.js';

declare const widthTag: unique symbol;

/** A vector of bits, read as an unsigned or a two's-complement number. */
export interface Type<W extends number = number> {
  readonly signed: boolean;
  readonly width: number;
  /**
   * Exists for the type checker alone. Method parameters are compared both ways, so two literal widths must be
   * equal, while a computed width (`number`) matches any and is checked when the design is built.
   */
  [widthTag]?(width: W): void;
}

function makeType(signed: boolean, width: number): Type {
  return Object.freeze({ signed, width });
}

const commonWidths = 129;
const commonUnsigned = Array.from({ length: commonWidths }, (_, width) => makeType(false, width));
const commonSigned = Array.from({ length: commonWidths }, (_, width) => makeType(true, width));

/** Refuses what was given for a width, a length or another count. */
export function failCount(code: string, role: string, given: unknown): never {
  const message = `${role} is a whole number from 0, not `;
  if (typeof given !== 'object' || given === null) fail(code, `${message}\`${String(given)}\``);
  fail(code, `${message}${given}`, 'it is fixed when the design is built, so give a JavaScript number');
}

export function typeOf(signed: boolean, width: number): Type {
  if (!Number.isInteger(width) || width < 0) failCount('type', 'a width', width);
  if (width > limits.width) fail('limit', `a width of ${width} bits is over the limit of ${limits.width}`);
  return width < commonWidths ? (signed ? commonSigned : commonUnsigned)[width] : makeType(signed, width);
}

/** The unsigned type of `width` bits. */
export function uint<W extends number>(width: W): Type<W> {
  return typeOf(false, width);
}

/** The two's-complement type of `width` bits. */
export function sint<W extends number>(width: W): Type<W> {
  return typeOf(true, width);
}

export const bitType: Type<1> = uint(1);

export function sameType(left: Type, right: Type): boolean {
  return left.width === right.width && left.signed === right.signed;
}

export function typeName({ signed, width }: Type): string {
  return `${signed ? 'sint' : 'uint'}(${width})`;
}

/** Guards against callers without a type checker, who tend to pass a bare width. */
export function checkType<W extends number>(type: Type<W>): Type<W> {
  if (typeof type?.width !== 'number' || typeof type.signed !== 'boolean') {
    fail('type', `expected a type, not \`${String(type)}\``, 'write `uint(8)` or `sint(8)`');
  }
  return type;
}

/** The number of bits that tell `count` things apart. */
export function bitsToCount(count: number): number {
  return count <= 1 ? 0 : (count - 1).toString(2).length;
}
