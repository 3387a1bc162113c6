/** Converts the text of one cell into the bits of a port. */
import { fits, formatBits, formatRange, known, mask } from '../../ir/core/bits.js';
import { typeName } from '../../ir/core/types.js';
import type { RtlSignal } from '../../ir/signal.js';
import { suggest } from '../../ir/support/suggest.js';

export interface Refusal {
  /** Completes a sentence that starts with the cell's text. */
  readonly fault: string;
  readonly help?: string;
}

/** A digit `0`, `1`, `x` or `z` for each bit, or why there are none. */
type Reading = string | Refusal;

const bases: Readonly<Record<string, { readonly bits: number; readonly digits: RegExp }>> = {
  b: { bits: 1, digits: /^[01xz]+$/ },
  o: { bits: 3, digits: /^[0-7xz]+$/ },
  h: { bits: 4, digits: /^[\da-fxz]+$/ },
  x: { bits: 4, digits: /^[\da-fxz]+$/ },
};

const noValue: Refusal = {
  fault: 'is no value',
  help: "write a whole number such as 12, -3, 0xff, 0b101 or 8'hff, or TRUE or FALSE",
};

function tooLarge({ type, width }: RtlSignal): Refusal {
  const help = width <= 128 ? `it holds ${formatRange(type)}` : undefined;
  return { fault: `does not fit ${typeName(type)}`, help };
}

function fromNumber(value: bigint, port: RtlSignal): Reading {
  return fits(value, port.type) ? formatBits(known(value & mask(port.width)), port.width) : tooLarge(port);
}

function binaryDigits(base: string, text: string): string | undefined {
  if (base === 'd') return /^\d+$/.test(text) ? BigInt(text).toString(2) : /^[xz]$/.exec(text)?.[0];
  const { bits, digits } = bases[base];
  if (!digits.test(text)) return undefined;
  const expand = (digit: string): string =>
    'xz'.includes(digit) ? digit.repeat(bits) : Number.parseInt(digit, 16).toString(2).padStart(bits, '0');
  return Array.from(text, expand).join('');
}

/** As in Verilog, a leading `x` or `z` fills the bits above it. No 1 may be cut off. */
function resized(digits: string, width: number): string | undefined {
  if (digits.length <= width) return digits.padStart(width, 'xz'.includes(digits[0]) ? digits[0] : '0');
  const cut = digits.length - width;
  return digits.lastIndexOf('1', cut - 1) < 0 ? digits.slice(cut) : undefined;
}

interface Based {
  readonly negative: boolean;
  readonly size?: number;
  readonly signed?: boolean;
  readonly base: string;
  readonly text: string;
}

/** Without a sign, the digits are a bit pattern, so that `0xff` is -1 in a `sint(8)`. */
function fromBased({ negative, size, signed, base, text }: Based, port: RtlSignal): Reading {
  const written = binaryDigits(base, text.replaceAll('_', '').replaceAll('?', 'z'));
  if (written === undefined || size === 0) return noValue;
  // Bits far above both the digits and the port change nothing, however many the size asks for.
  const digits = size ? resized(written, Math.min(size, Math.max(written.length, port.width) + 1)) : written;
  if (digits === undefined) return { fault: `does not fit its own size of ${size} bits` };
  const wraps = signed && size !== undefined && digits[0] === '1';
  if (!negative && !wraps) return resized(size ? `0${digits}` : digits, port.width) ?? tooLarge(port);
  if (/[xz]/.test(digits)) return noValue;
  const value = wraps ? BigInt.asIntN(size, BigInt(`0b${digits}`)) : BigInt(`0b${digits}`);
  return fromNumber(negative ? -value : value, port);
}

function fromDecimal(negative: boolean, text: string, port: RtlSignal): Reading | undefined {
  const [, lead, rest = '', exponent] = /^(\d)(?:[.,](\d+))?e\+(\d+)$/.exec(text) ?? [];
  // With every digit down to the units written out, nothing was lost.
  if (lead && Number(exponent) <= rest.length && !/[1-9]/.test(rest.slice(Number(exponent)))) {
    return fromNumber(BigInt((negative ? '-' : '') + lead + rest.slice(0, Number(exponent))), port);
  }
  if (/^\d+([.,]\d+)?e[-+]?\d+$/.test(text)) {
    const help = 'format the column as text, and write all the digits; hexadecimal starts with 0x';
    return { fault: 'is in scientific notation, so it may have been rounded', help };
  }
  if (/^[1-9]\d{0,2}([.,]\d{3})+$/.test(text)) {
    return { fault: 'may have a decimal point or a thousands separator', help: 'write the digits alone' };
  }
  const [, whole, fraction = ''] = /^(\d[\d_]*)(?:[.,](\d*))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  if (/[1-9]/.test(fraction)) return { fault: 'is no whole number' };
  const digits = whole.replaceAll('_', '');
  if (/^0+1[01]+$/.test(digits)) {
    return { fault: 'may be binary or decimal', help: `write 0b${digits} or ${BigInt(digits)}` };
  }
  return fromNumber(negative ? -BigInt(digits) : BigInt(digits), port);
}

/** Spreadsheets put in typographic minus signs and apostrophes as one types, and some keyboards give full-width forms. */
function plainText(cell: string): string {
  const narrow = cell.replace(/[！-～]/g, (character) => character.normalize('NFKC'));
  return narrow.toLowerCase().replace(/^[−–]/, '-').replace(/[‘’]/, "'");
}

const anyValue =
  /^(?:[-xz]|true|false|[-+]?(?:\d[\d_]*(?:[.,]\d*)?(?:e[-+]?\d+)?|(?:0[box]|\d* *'s?[bodh] *)[\da-fxz_?]+))$/;

/** Makes a test of whether a cell looks like a value for one of the ports, whether it fits or not. */
export function valueTest(ports: readonly RtlSignal[]): (cell: string) => boolean {
  const enums = new Set(ports.flatMap(({ declaration }) => declaration.symbols ?? []));
  const members = new Set([...enums].flatMap((symbols) => [...symbols.members.values()].map(plainText)));
  return (cell) => anyValue.test(plainText(cell)) || members.has(plainText(cell));
}

/** The bits of a cell that is not empty. An enum's names come before all else. */
export function readValue(cell: string, port: RtlSignal): Reading {
  const { symbols } = port.declaration;
  for (const [code, name] of symbols?.members ?? []) if (name === cell) return formatBits(known(code), port.width);
  const plain = plainText(cell);
  if (plain === 'x' || plain === 'z') return plain.repeat(port.width);
  if (plain === '-' && port.direction === 'output') return 'x'.repeat(port.width);
  if (plain === 'true' || plain === 'false') return resized(plain === 'true' ? '1' : '0', port.width) ?? tooLarge(port);
  const negative = plain.startsWith('-');
  const text = plain.replace(/^[-+]/, '');
  const prefixed = /^0([box])(.+)$/.exec(text);
  if (prefixed) return fromBased({ negative, base: prefixed[1], text: prefixed[2] }, port);
  const [, size, signed, base, digits] = /^(\d+)? *'(s)?([bodh]) *(.+)$/.exec(text) ?? [];
  if (base)
    return fromBased({ negative, size: size ? Number(size) : undefined, signed: !!signed, base, text: digits }, port);
  const decimal = fromDecimal(negative, text, port);
  if (decimal !== undefined || !symbols) return decimal ?? noValue;
  const alike = [...symbols.members].filter(([, name]) => plainText(name) === plain);
  if (alike.length === 1) return formatBits(known(alike[0][0]), port.width);
  return { fault: `is no member of \`${symbols.name}\``, help: suggest(cell, symbols.members.values()) };
}
