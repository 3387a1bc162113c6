/** Converts between four-state values and what users give to the simulator and get from it. */
import { fits, formatBits, mask, parseBits } from '../../ir/bits.js';
import { failAt } from '../../ir/diagnostics.js';
import type { Literal, RtlSignal } from '../../ir/signal.js';
import { typeName } from '../../ir/types.js';
import type { Levels } from './engine.js';

export const low: Levels = { value: 0n, unknown: 0n, floating: 0n };
export const high: Levels = { value: 1n, unknown: 0n, floating: 0n };

function refuse(port: RtlSignal, given: string, help: string): never {
  failAt([], 'simulation', `${port} is ${typeName(port.type)} and cannot be set to ${given}`, help);
}

function parseLevels(text: string, port: RtlSignal): Levels {
  const plain = text.replaceAll('_', '').toLowerCase();
  const digits = plain === 'x' || plain === 'z' ? plain.repeat(port.width) : plain;
  if (/[^01xz]/.test(digits) || digits.length !== port.width) {
    refuse(port, `'${text}'`, `a string has one digit 0, 1, x or z for each bit, so ${port.width} here`);
  }
  if (digits.includes('z') && port.direction !== 'inout') refuse(port, `'${text}'`, 'only an `inout` can float');
  return { ...parseBits(digits), floating: parseBits(digits.replaceAll('x', '0')).unknown };
}

/** A number that fits the port, or a string of digits. One `x` or `z` stands for all bits. */
export function levelsOf(given: Literal | string, port: RtlSignal): Levels {
  if (typeof given === 'string') return parseLevels(given, port);
  if (typeof given === 'number' && !Number.isSafeInteger(given)) {
    const inexact = 'a JavaScript number this large is not exact: write it as a bigint, with an `n`';
    refuse(port, String(given), Number.isInteger(given) ? inexact : 'give a whole number');
  }
  if (!['number', 'bigint', 'boolean'].includes(typeof given)) {
    refuse(port, String(given), 'give a number, a bigint, a boolean or a string of binary digits');
  }
  const value = BigInt(given);
  const { width, type } = port;
  if (!fits(value, type)) {
    const signed = type.signed && width > 0;
    const highest = mask(signed ? width - 1 : width);
    refuse(port, String(value), `it holds ${signed ? ~highest : 0} to ${highest}`);
  }
  return { value: value & mask(width), unknown: 0n, floating: 0n };
}

/** `width` characters of `0`, `1`, `x` and `z`, most significant first. */
export function formatLevels(levels: Levels, width: number): string {
  const digits = formatBits(levels, width);
  if (levels.floating === 0n) return digits;
  const floats = levels.floating.toString(2).padStart(width, '0');
  return Array.from(digits, (digit, index) => (floats[index] === '1' ? 'z' : digit)).join('');
}
