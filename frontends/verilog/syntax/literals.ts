/** Numbers and strings. */
import { bitLength, known, mask } from '../../../ir/core/bits.js';
import { limits } from '../../../ir/support/limits.js';
import { Fault, overLimit } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import type { Literal } from './tree.js';

const bases = {
  b: { radix: 2, digitBits: 1, prefix: '0b', digits: /^[01xz?]+$/, name: 'binary' },
  o: { radix: 8, digitBits: 3, prefix: '0o', digits: /^[0-7xz?]+$/, name: 'octal' },
  d: { radix: 10, digitBits: 0, prefix: '', digits: /^(\d+|[xz?])$/, name: 'decimal' },
  h: { radix: 16, digitBits: 4, prefix: '0x', digits: /^[\da-fxz?]+$/, name: 'hexadecimal' },
} as const;

function checkedWidth(width: number, at: Position): number {
  if (width > limits.width) overLimit(at, `a number of ${width} bits is over the limit of ${limits.width}`);
  return width;
}

/** A number without a size or a base. It is a signed integer, and as wide as it needs to be to stay positive. */
export function decimalLiteral(text: string, at: Position): Literal {
  checkedWidth(text.length * 3, at);
  const value = BigInt(text.replaceAll('_', ''));
  const width = Math.max(32, bitLength(value) + 1);
  return { width, sized: false, signed: true, bits: known(value), floating: 0n, radix: 10 };
}

/** `text` is a base with its digits, such as `'shff`. */
export function basedLiteral(size: string | undefined, text: string, at: Position): Literal {
  const plain = text.toLowerCase().replace(/[\s_]/g, '');
  const signed = plain[1] === 's';
  const base = bases[plain[signed ? 2 : 1] as keyof typeof bases];
  const digits = plain.slice(signed ? 3 : 2);
  if (!base.digits.test(digits))
    throw new Fault(at, 'syntax', `\`${text.slice(0, 40).trim()}\` is no ${base.name} number`);
  checkedWidth(digits.length, at);
  const highest = (base.radix - 1).toString(16);
  const bitsWhere = (pattern: RegExp): bigint =>
    pattern.test(digits)
      ? BigInt(base.prefix + Array.from(digits, (each) => (pattern.test(each) ? highest : '0')).join(''))
      : 0n;
  const value = BigInt(base.prefix + digits.replace(/[xz?]/g, '0'));
  const given = base.digitBits * digits.length;
  const needed = base.radix === 10 ? bitLength(value) + Number(signed) : bitLength(value | bitsWhere(/[xz?]/));
  const width = checkedWidth(size === undefined ? Math.max(32, needed) : Number(size.replaceAll('_', '')), at);
  if (width === 0) throw new Fault(at, 'syntax', 'a number needs at least one bit');
  // A leading `x` or `z` fills the bits above it.
  const extended = (pattern: RegExp): bigint =>
    ((base.radix === 10 ? 0n : bitsWhere(pattern)) | (pattern.test(digits[0]) ? -1n << BigInt(given) : 0n)) &
    mask(width);
  const bits = { value: value & mask(width), unknown: extended(/[xz?]/) };
  return { width, sized: size !== undefined, signed, bits, floating: extended(/[z?]/), radix: base.radix };
}

const escapes: Readonly<Record<string, number>> = { n: 10, t: 9, v: 11, f: 12, a: 7, r: 13 };

/** The bytes of a string literal. With `latin1` each character of the source is one byte, and else it is UTF-8. */
export function stringBytes(text: string, latin1: boolean): number[] {
  const encoder = new TextEncoder();
  const encode = (plain: string): number[] =>
    latin1 ? Array.from(plain, (each) => each.charCodeAt(0)) : [...encoder.encode(plain)];
  return [...text.slice(1, -1).matchAll(/\\([0-7]{1,3})|\\x([\da-fA-F]{1,2})|\\([\s\S])|[^\\]+/gu)].flatMap(
    ([plain, octal, hexadecimal, other]) => {
      if (octal ?? hexadecimal) return [Number.parseInt(octal ?? hexadecimal, octal ? 8 : 16) & 0xff];
      if (other === '\n') return [];
      return Object.hasOwn(escapes, other) ? [escapes[other]] : encode(other ?? plain);
    },
  );
}
