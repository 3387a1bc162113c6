/** Converts between four-state values and what users give to the simulator and get from it. */
import { fits, formatBits, formatRange, mask, parseBits } from '../ir/core/bits.js';
import { typeName } from '../ir/core/types.js';
import type { RtlSignal } from '../ir/signal.js';
import { failAt } from '../ir/support/diagnostics.js';
import type { Levels } from './engine.js';

export const low: Levels = { value: 0n, unknown: 0n, floating: 0n };
export const high: Levels = { value: 1n, unknown: 0n, floating: 0n };

/** What a value is meant for: a signal, or a word of a memory. Its text names it in messages. */
export type Target = Pick<RtlSignal, 'type' | 'width' | 'direction' | 'toString'>;

function refuse(port: Target, given: string, help: string): never {
  failAt([], 'simulation', `${port} is ${typeName(port.type)} and cannot be set to ${given}`, help);
}

/** Undoes {@link formatLevels}. */
export function levelsOfDigits(digits: string): Levels {
  const floating = digits.includes('z') ? parseBits(digits.replaceAll('x', '0')).unknown : 0n;
  return { ...parseBits(digits), floating };
}

function parseLevels(text: string, port: Target): Levels {
  const plain = text.replaceAll('_', '').toLowerCase();
  const digits = plain === 'x' || plain === 'z' ? plain.repeat(port.width) : plain;
  if (/[^01xz]/.test(digits) || digits.length !== port.width) {
    refuse(port, `'${text}'`, `a string has one digit 0, 1, x or z for each bit, so ${port.width} here`);
  }
  if (digits.includes('z') && port.direction !== 'inout') refuse(port, `'${text}'`, 'only an `inout` can float');
  return levelsOfDigits(digits);
}

/** A number that fits the port, or a string of digits. One `x` or `z` stands for all bits. */
export function levelsOf(given: unknown, port: Target): Levels {
  if (typeof given === 'string') return parseLevels(given, port);
  if (typeof given === 'number' && !Number.isSafeInteger(given)) {
    const inexact = 'a JavaScript number this large is not exact: write it as a bigint, with an `n`';
    refuse(port, String(given), Number.isInteger(given) ? inexact : 'give a whole number');
  }
  if (typeof given !== 'number' && typeof given !== 'bigint' && typeof given !== 'boolean') {
    refuse(port, String(given), 'give a number, a bigint, a boolean or a string of binary digits');
  }
  const value = BigInt(given);
  const { width, type } = port;
  if (!fits(value, type)) refuse(port, String(value), `it holds ${formatRange(type)}`);
  return { value: value & mask(width), unknown: 0n, floating: 0n };
}

/** `width` characters of `0`, `1`, `x` and `z`, most significant first. */
export function formatLevels(levels: Levels, width: number): string {
  const digits = formatBits(levels, width);
  if (levels.floating === 0n) return digits;
  const floats = levels.floating.toString(2).padStart(width, '0');
  return Array.from(digits, (digit, index) => (floats[index] === '1' ? 'z' : digit)).join('');
}

/**
 * Converts binary digits for `Simulator.set`. An enum gets a number, because `set` would read a string as the name of a
 * member. The digits for an enum never contain `x`.
 */
export function settable(digits: string, port: RtlSignal | undefined): string | bigint {
  return port?.declaration.symbols ? levelsOfDigits(digits).value : digits;
}
