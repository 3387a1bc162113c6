/** Checks the user's macros, and spells the top's parameters as Verilog. Both readers of Verilog take them in this form. */
import { bitLength } from '../ir/core/bits.js';
import { failAt } from '../ir/support/diagnostics.js';
import type { DesignParameter, ReadDesignOptions } from './options.js';

export function checkMacro(name: string, text: string): void {
  if (!/^[A-Za-z_][\w$]*$/.test(name)) failAt([], 'usage', `\`${name}\` cannot be the name of a macro`);
  const outsideStrings = text.replace(/"(?:[^"\\]|\\.)*"/g, '');
  if (/[\r\n]|\\$/.test(text) || /"|\/\*/.test(outsideStrings)) {
    failAt([], 'usage', `the text of the macro \`${name}\` must be one line, without a comment or an open string`);
  }
}

export function parameterText(name: string, value: DesignParameter, { realParameters }: ReadDesignOptions): string {
  if (typeof value === 'string') {
    if (/^-?\d*'s?(b[01xz_]+|o[0-7xz_]+|d[\d_]+|h[\da-fxz_]+)$/i.test(value)) return value;
    const characters = [...new TextEncoder().encode(value)].map((byte) =>
      /[\w ./-]/.test(String.fromCharCode(byte)) ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, '0')}`,
    );
    return `"${characters.join('')}"`;
  }
  if (typeof value === 'number' && (realParameters?.includes(name) || !Number.isInteger(value))) {
    if (!Number.isFinite(value)) failAt([], 'usage', `the parameter \`${name}\` cannot be ${value}`);
    return String(value).replace(/^-?\d+$/, '$&.0');
  }
  const integer = BigInt(value);
  if (integer > -(2n ** 31n) && integer < 2n ** 31n) return String(integer);
  return integer > 0n
    ? `${bitLength(integer)}'d${integer}`
    : `-${Math.max(bitLength(-integer - 1n) + 1, 32)}'sd${-integer}`;
}
