/**
 * Writes the user's macros, the name of the top and its parameters as Verilog files. That way none of the user's text
 * enters a Yosys script, where it could be taken for a command.
 */
import { bitLength } from '../../../ir/core/bits.js';
import { failAt } from '../../../ir/support/diagnostics.js';
import type { DesignParameter, ReadDesignOptions } from '../../options.js';

/** The module that instantiates the top. */
export const harnessName = 'rtlc$harness';

export function macrosText(defines: Readonly<Record<string, string>>): string {
  const lines = Object.entries(defines).map(([name, text]) => {
    if (!/^[A-Za-z_][\w$]*$/.test(name)) failAt([], 'usage', `\`${name}\` cannot be the name of a macro`);
    const outsideStrings = text.replace(/"(?:[^"\\]|\\.)*"/g, '');
    if (/[\r\n]|\\$/.test(text) || /"|\/\*/.test(outsideStrings)) {
      failAt([], 'usage', `the text of the macro \`${name}\` must be one line, without a comment or an open string`);
    }
    return `\`define ${name} ${text}\n`;
  });
  return lines.join('');
}

/** An escaped identifier ends at white space. The preprocessor comes first, and acts on the other characters here. */
function identifier(name: string, role: string): string {
  if (!/^[!-~]+$/.test(name) || /[`"]|\/[/*]/.test(name))
    failAt([], 'usage', `\`${name}\` cannot be the name of ${role}`);
  return `\\${name} `;
}

function literal(name: string, value: DesignParameter, real: boolean): string {
  if (typeof value === 'string') {
    if (/^-?\d*'s?(b[01xz_]+|o[0-7xz_]+|d[\d_]+|h[\da-fxz_]+)$/i.test(value)) return value;
    const characters = [...Buffer.from(value)].map((byte) =>
      /[\w ./-]/.test(String.fromCharCode(byte)) ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, '0')}`,
    );
    return `"${characters.join('')}"`;
  }
  if (typeof value === 'number' && (real || !Number.isInteger(value))) {
    if (!Number.isFinite(value)) failAt([], 'usage', `the parameter \`${name}\` cannot be ${value}`);
    return String(value).replace(/^-?\d+$/, '$&.0');
  }
  const integer = BigInt(value);
  if (integer > -(2n ** 31n) && integer < 2n ** 31n) return String(integer);
  return integer > 0n
    ? `${bitLength(integer)}'d${integer}`
    : `-${Math.max(bitLength(-integer - 1n) + 1, 32)}'sd${-integer}`;
}

export function harnessText(top: string, { parameters = {}, realParameters = [] }: ReadDesignOptions): string {
  const values = Object.entries(parameters).map(
    ([name, value]) => `.${identifier(name, 'a parameter')}(${literal(name, value, realParameters.includes(name))})`,
  );
  const overrides = values.length > 0 ? `#(${values.join(', ')})` : '';
  return `module ${harnessName}; ${identifier(top, 'a module')}${overrides} top (); endmodule\n`;
}
