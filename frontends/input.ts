/** Reads input files as text. It handles gzip, encodings, line endings and the size limit for all readers. */
import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { failAt, type Span } from '../ir/support/diagnostics.js';
import { limits } from '../ir/support/limits.js';

export interface Input {
  /** The path as the user gave it, or {@link standardInputName}. */
  readonly file: string;
  /** Without a byte-order mark, and with `\n` for every line ending. */
  readonly text: string;
  /** A file that is not valid Unicode is read as Latin-1, which keeps its bytes. */
  readonly encoding: 'utf8' | 'utf16le' | 'latin1';
  readonly compressed: boolean;
}

export interface VerilogInput extends Input {
  /** Whether its extension says that it is SystemVerilog. */
  readonly systemVerilog: boolean;
}

export const standardInputName = '<stdin>';

/** The extension in lower case, without the dot and without a final `.gz`. */
export function extensionOf({ file }: Input): string {
  return /\.(\w+)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase() ?? '';
}

export function wholeFile(file: string): Span[] {
  return [{ file, line: 0, column: 0 }];
}

export function spanInText({ file, text }: Input, position: number): Span {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < position; end = text.indexOf('\n', end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { file, line, column: position - lineStart + 1 };
}

/** What went wrong in a system call, without Node's prefix and its repeat of the path. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const known = 'errno' in error && typeof error.errno === 'number' ? getSystemErrorMap().get(error.errno) : undefined;
  if (known?.[0] === 'EISDIR') return 'it is a directory';
  return known?.[1] ?? error.message;
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function failTooLarge(file: string): never {
  failAt(wholeFile(file), 'limit', `the input is larger than the limit of ${limits.inputBytes / 2 ** 20} MiB`);
}

/** The bytes of a file, or nothing if it is too large. Pipes and devices state no size, so the bytes are counted. */
function readBounded(path: string): Buffer | undefined {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    if (size > limits.inputBytes) return undefined;
    const chunks: Buffer[] = [];
    for (let total = 0; total <= limits.inputBytes; ) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, 2 ** 16));
      const count = readSync(descriptor, chunk);
      if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function decompress(file: string, bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: limits.inputBytes });
  } catch (error) {
    if (error instanceof RangeError) failTooLarge(file);
    failAt(
      wholeFile(file),
      'input',
      `the compressed file is damaged: ${error instanceof Error ? error.message : error}`,
    );
  }
}

function decodeText(bytes: Buffer): Pick<Input, 'text' | 'encoding'> {
  // Without a byte-order mark, UTF-16 is recognised by the zero bytes of its first two characters, which are ASCII in
  // every format.
  const [first, second, third, fourth] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first > 0 && second === 0 && fourth === 0);
  const big = (first === 0xfe && second === 0xff) || (second > 0 && first === 0 && third === 0);
  if (little || big) {
    const units = bytes.subarray(0, bytes.length & ~1);
    return { text: (big ? units.swap16() : units).toString('utf16le').replace(/^\uFEFF/, ''), encoding: 'utf16le' };
  }
  const body = first === 0xef && second === 0xbb && third === 0xbf ? bytes.subarray(3) : bytes;
  const encoding = isUtf8(body) ? 'utf8' : 'latin1';
  return { text: body.toString(encoding), encoding };
}

function decode(file: string, bytes: Buffer): Input {
  const compressed = bytes[0] === 0x1f && bytes[1] === 0x8b;
  let { text, encoding } = decodeText(compressed ? decompress(file, bytes) : bytes);
  if (text.slice(0, 4096).includes('\0')) {
    failAt(wholeFile(file), 'input', 'the file is not text', 'rtlc reads UTF-8, UTF-16 and Latin-1, plain or gzipped');
  }
  if (text.includes('\r')) text = text.replace(/\r+\n|\r/g, '\n');
  // DOS editors end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return { file, text, encoding, compressed };
}

export function readTextFile(path: string): Input {
  let bytes: Buffer | undefined;
  try {
    bytes = readBounded(path);
  } catch (error) {
    failAt(wholeFile(path), 'input', `cannot read \`${path}\`: ${causeOf(error)}`);
  }
  return decode(path, bytes ?? failTooLarge(path));
}

/** Reads a file, or standard input for `-`. */
export async function readInput(path: string): Promise<Input> {
  if (path !== '-') return readTextFile(path);
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of process.stdin) {
    total += chunk.length;
    if (total > limits.inputBytes) failTooLarge(standardInputName);
    chunks.push(chunk);
  }
  return decode(standardInputName, Buffer.concat(chunks));
}
