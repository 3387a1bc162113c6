/**
 * Writes the user's macros, the name of the top and its parameters as Verilog files. That way none of the user's text
 * enters a Yosys script, where it could be taken for a command.
 */
import { failAt } from '../../../ir/support/diagnostics.js';
import type { ReadDesignOptions } from '../../options.js';
import { checkMacro, parameterText } from '../../verilog-options.js';

/** The module that instantiates the top. */
export const harnessName = 'rtlc$harness';

export function macrosText(defines: Readonly<Record<string, string>>): string {
  const lines = Object.entries(defines).map(([name, text]) => {
    checkMacro(name, text);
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

export function harnessText(top: string, options: ReadDesignOptions): string {
  const values = Object.entries(options.parameters ?? {}).map(
    ([name, value]) => `.${identifier(name, 'a parameter')}(${parameterText(name, value, options)})`,
  );
  const overrides = values.length > 0 ? `#(${values.join(', ')})` : '';
  return `module ${harnessName}; ${identifier(top, 'a module')}${overrides} top (); endmodule\n`;
}
