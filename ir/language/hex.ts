import { failAt, type Span } from '../support/diagnostics.js';
import { limits } from '../support/limits.js';

/** A word or an address of a `$readmemh` or `$readmemb` file. */
export interface ScannedWord {
  readonly isAddress: boolean;
  /** Without underscores. Those of a word may be `x`, `z` or `?`. */
  readonly digits: string;
  span(): Span;
}

/** The words and addresses of a file, without its comments. An address is hexadecimal whatever the radix. */
export function* scanWords(text: string, file: string, radix: 2 | 16): Generator<ScannedWord> {
  for (const { 0: token, index } of text.matchAll(/\/\/.*|\/\*[\s\S]*?\*\/|(?:[^\s/]|\/(?![/*]))+|\/\*/g)) {
    if (token.startsWith('//') || (token.startsWith('/*') && token.length > 2)) continue;
    const span = (): Span => {
      const lines = text.slice(0, index).split(/\r\n|\r|\n/);
      return { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
    };
    const isAddress = token[0] === '@';
    const digits = token.replace(/^@/, '').replaceAll('_', '');
    if (token[0] === ':')
      failAt([span()], 'syntax', 'this is Intel HEX, not a list of words', 'convert it with `objcopy -O verilog`');
    if (!(isAddress ? /^[\da-f]+$/i : radix === 2 ? /^[01xz?]+$/i : /^[\da-fxz?]+$/i).test(digits)) {
      failAt(
        [span()],
        'syntax',
        `\`${token.slice(0, 40)}\` is no ${radix === 2 && !isAddress ? 'binary' : 'hexadecimal'} number`,
      );
    }
    yield { isAddress, digits, span };
  }
}

/**
 * Reads memory contents in the format of `$readmemh`: hexadecimal words between white space, `@` before an address,
 * and comments. A word that the text leaves out, or gives as `x`, is `undefined`. `file` is for messages.
 */
export function parseHex(text: string, file = '<hex>'): (bigint | undefined)[] {
  const words: (bigint | undefined)[] = [];
  let address = 0;
  for (const { isAddress, digits, span } of scanWords(text, file, 16)) {
    if (!/^([\da-f]+|x+)$/i.test(digits))
      failAt([span()], 'syntax', `\`${digits.slice(0, 40)}\` is no hexadecimal number`);
    const value = /x/i.test(digits) ? undefined : BigInt(`0x${digits}`);
    if (isAddress) address = Number(value);
    else if (address >= limits.memoryDepth) {
      failAt([span()], 'syntax', `the address ${address} is over the limit of ${limits.memoryDepth} words`);
    } else words[address++] = value;
  }
  return Array.from(words);
}
