/** An output file is replaced whole or left alone. */
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { causeOf } from '../frontends/input.js';
import { failAt } from '../ir/diagnostics.js';

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function failToWrite(path: string, cause: string): never {
  failAt([], 'output', `cannot write \`${path}\`: ${cause}`);
}

/** Refuses, before any work is done, an output that cannot be written or that is one of the inputs. */
export function checkOutput(path: string, inputs: readonly string[]): void {
  if (path === '') failAt([], 'usage', 'the name of the output is empty');
  const output = statusOf(path);
  if (output?.isDirectory()) failToWrite(path, 'it is a directory');
  if (!output && !statusOf(dirname(path))?.isDirectory())
    failToWrite(path, `there is no directory \`${dirname(path)}\``);
  if (!output?.isFile()) return;
  const input = inputs.find((each) => {
    const status = statusOf(each === '-' ? '/dev/stdin' : each);
    return status?.dev === output.dev && status.ino === output.ino;
  });
  if (input) failAt([], 'usage', `the output \`${path}\` is the input \`${input}\``, 'write to another file');
}

/** The file that a path leads to through symbolic links, even if it does not exist yet. */
function followLinks(path: string): string {
  let current = path;
  while (lstatSync(current, { throwIfNoEntry: false })?.isSymbolicLink()) {
    current = resolve(realpathSync(dirname(current)), readlinkSync(current));
  }
  return current;
}

function replaceFile(target: string, text: string, old: Stats | undefined): void {
  if (old) accessSync(target, constants.W_OK);
  const temporary = join(dirname(target), `.rtlc-${randomBytes(6).toString('hex')}.tmp`);
  try {
    writeFileSync(temporary, text, { flag: 'wx' });
    if (old) chmodSync(temporary, old.mode);
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export function writeOutput(path: string, text: string): void {
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe is written to, never replaced.
    if (old && !old.isFile()) writeFileSync(path, text);
    else replaceFile(followLinks(path), text, old);
  } catch (error) {
    failToWrite(path, causeOf(error));
  }
}
