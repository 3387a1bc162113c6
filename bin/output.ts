/** Writes an output file through a temporary file, so that it is either replaced completely or not changed at all. */
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  lstatSync,
  openSync,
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
import { failAt } from '../ir/support/diagnostics.js';

export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function failToWrite(path: string, cause: string): never {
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

const endingSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A file that is written piece by piece, and takes the place of the old one only at `commit`. Always call `close`. */
export class OutputFile {
  readonly #path: string;
  #descriptor: number | undefined;
  #replacement: { readonly temporary: string; readonly target: string; readonly mode?: number } | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#attempt(() => {
      const old = statSync(path, { throwIfNoEntry: false });
      // A device or a pipe is written to, never replaced.
      if (old && !old.isFile()) {
        this.#descriptor = openSync(path, 'w');
        return;
      }
      const target = followLinks(path);
      if (old) accessSync(target, constants.W_OK);
      const temporary = join(dirname(target), `.rtlc-${Math.random().toString(36).slice(2)}.tmp`);
      for (const signal of endingSignals) process.on(signal, this.#interrupt);
      this.#descriptor = openSync(temporary, 'wx');
      this.#replacement = { temporary, target, mode: old?.mode };
    });
  }

  /** After a failure it does nothing, and neither does `commit`. */
  readonly write = (text: string): void => {
    const descriptor = this.#descriptor;
    if (descriptor !== undefined) this.#attempt(() => writeFileSync(descriptor, text));
  };

  commit(): void {
    this.#attempt(() => {
      this.#release();
      if (!this.#replacement) return;
      const { temporary, target, mode } = this.#replacement;
      if (mode !== undefined) chmodSync(temporary, mode);
      renameSync(temporary, target);
    });
  }

  /** Throws away what was not committed. */
  close(): void {
    for (const signal of endingSignals) process.off(signal, this.#interrupt);
    if (this.#replacement) rmSync(this.#replacement.temporary, { force: true });
    this.#replacement = undefined;
    this.#release();
  }

  readonly #interrupt = (signal: NodeJS.Signals): void => {
    this.close();
    process.kill(process.pid, signal);
  };

  #release(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.close();
      failToWrite(this.#path, causeOf(error));
    }
  }
}

export function writeOutput(path: string, text: string): void {
  const file = new OutputFile(path);
  file.write(text);
  file.commit();
  file.close();
}
