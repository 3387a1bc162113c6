import { fileURLToPath } from 'node:url';
import { parseHex } from '../ir/language/hex.js';
import { failAt } from '../ir/support/diagnostics.js';
import { readTextFile, wholeFile } from './input.js';

/** Reads a file in the format of `$readmemh`, for the `init` of a memory. Words that it leaves out are `undefined`. */
export function readHex(path: string | URL): (bigint | undefined)[] {
  const { file, text } = readTextFile(typeof path === 'string' ? path : fileURLToPath(path));
  const words = parseHex(text, file);
  if (words.length === 0)
    failAt(wholeFile(file), 'input', 'the file holds no words', 'leave out `init` for a memory that starts unknown');
  return words;
}
