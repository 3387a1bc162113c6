import { fileURLToPath } from 'node:url';
import { parseHex } from '../ir/language/hex.js';
import { readTextFile } from './input.js';

/** Reads a file in the format of `$readmemh`, for the `init` of a memory. Words that it leaves out are `undefined`. */
export function readHex(path: string | URL): (bigint | undefined)[] {
  const { file, text } = readTextFile(typeof path === 'string' ? path : fileURLToPath(path));
  return parseHex(text, file);
}
