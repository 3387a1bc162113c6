/** Runs a native Yosys in a temporary directory, and leaves neither the process nor the directory behind. */

import { type ChildProcess, execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { failAt } from '../../../ir/support/diagnostics.js';
import { limits } from '../../../ir/support/limits.js';
import { causeOf, isFile, readTextFile } from '../../input.js';
import { withCleanUp } from './cleanup.js';
import { ownName } from './own-name.js';

export const logName = ownName('log');

export interface NativeRun {
  /** Why it did not succeed. A `RangeError` means too much output. */
  readonly error: (Error & { readonly code?: unknown; readonly signal?: string | null }) | null;
  /** The log if Yosys wrote one, and else standard output. */
  readonly output: string;
  readonly messages: string;
}

function inTemporaryDirectory<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const message = `cannot write the files for Yosys to the temporary directory \`${tmpdir()}\`: ${causeOf(error)}`;
    failAt([], 'yosys', message, 'set `TMPDIR` to a directory that exists and can be written to');
  }
}

/** Writes the files under `root`, and returns the directory to run in. */
function writeFiles(root: string, files: ReadonlyMap<string, Uint8Array>): string {
  const paths = [...files.keys()].filter((path) => !isAbsolute(path));
  // Deep enough that no name with `..` leads out of the temporary directory.
  const depth = paths.reduce((deepest, path) => Math.max(deepest, path.split('..').length), 0);
  const cwd = join(root, 'work/'.repeat(depth));
  for (const path of paths) {
    const parents = dirname(path).split('/');
    for (const index of parents.keys()) mkdirSync(join(cwd, ...parents.slice(0, index + 1)), { recursive: true });
    writeFileSync(join(cwd, path), files.get(path) ?? '');
  }
  return cwd;
}

export function runNative(
  program: string,
  args: readonly string[],
  files: ReadonlyMap<string, Uint8Array>,
  signal?: AbortSignal,
): Promise<NativeRun> {
  let root: string | undefined;
  let child: ChildProcess | undefined;
  const run = async (): Promise<NativeRun> => {
    const cwd = inTemporaryDirectory(() => {
      root = mkdtempSync(resolve(tmpdir(), 'rtlc-'));
      return writeFiles(root, files);
    });
    const command = basename(program) === program ? program : resolve(program);
    const result = await new Promise<NativeRun>((done) => {
      const options = { cwd, maxBuffer: limits.inputBytes, signal };
      child = execFile(command, args, options, (error, output, messages) => done({ error, output, messages }));
      child.stdin?.end();
    });
    const log = join(cwd, logName);
    return isFile(log) ? { ...result, output: readTextFile(log).text } : result;
  };
  return withCleanUp(run, () => {
    if (child?.pid !== undefined) child.kill();
    // A Yosys that has just started may still create its log while the directory is being removed.
    if (root) rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  });
}
