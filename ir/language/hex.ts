import { failAt } from '../support/diagnostics.js';
import { limits } from '../support/limits.js';

/**
 * Reads memory contents in the format of `$readmemh`: hexadecimal words between white space, `@` before an address,
 * and comments. A word that the text leaves out, or gives as `x`, is `undefined`. `file` is for messages.
 */
export function parseHex(text: string, file = '<hex>'): (bigint | undefined)[] {
  const words: (bigint | undefined)[] = [];
  let address = 0;
  for (const { 0: token, index } of text.matchAll(/\/\/.*|\/\*[\s\S]*?\*\/|(?:[^\s/]|\/(?![/*]))+|\/\*/g)) {
    if (token.startsWith('//') || (token.startsWith('/*') && token.length > 2)) continue;
    const refuse = (message: string, help?: string): never => {
      const lines = text.slice(0, index).split(/\r\n|\r|\n/);
      return failAt(
        [{ file, line: lines.length, column: lines[lines.length - 1].length + 1 }],
        'syntax',
        message,
        help,
      );
    };
    const digits = token.replace(/^@/, '').replaceAll('_', '');
    if (token.startsWith(':')) refuse('this is Intel HEX, not a list of words', 'convert it with `objcopy -O verilog`');
    if (!/^[\da-f]+$/i.test(digits) && (token[0] === '@' || !/^x+$/i.test(digits)))
      refuse(`\`${token.slice(0, 40)}\` is no hexadecimal number`);
    const value = /x/i.test(digits) ? undefined : BigInt(`0x${digits}`);
    if (token[0] === '@') address = Number(value);
    else if (address >= limits.memoryDepth)
      refuse(`the address ${address} is over the limit of ${limits.memoryDepth} words`);
    else words[address++] = value;
  }
  return Array.from(words);
}
