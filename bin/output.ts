/** An output file is replaced whole or left alone. */
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import type { Files } from '../backends/backend.js';
import type { Emitted } from '../backends/emit.js';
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

/** Refuses, before any work is done, a place that is no directory and cannot be made one. */
export function checkDirectory(path: string): void {
  if (path === '') failAt([], 'usage', 'the name of the output is empty');
  const status = statusOf(path);
  if (status && !status.isDirectory()) failToWrite(path, 'several files need a directory, and it is not one');
  if (!status && !statusOf(dirname(path))?.isDirectory())
    failToWrite(path, `there is no directory \`${dirname(path)}\``);
}

/** Refuses an output that could take neither one file nor several, since only the back end knows which it will be. */
export function checkFileOrDirectory(path: string, inputs: readonly string[]): void {
  if (!statusOf(path)?.isDirectory()) checkOutput(path, inputs);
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

/** Refuses names that lead out of the directory, or to one place on a file system that ignores case. */
function checkNames(names: readonly string[]): void {
  const kinds = new Map<string, 'file' | 'directory'>();
  for (const name of names) {
    const refuse = (cause: string): never =>
      failAt([], 'output', `the back end's file ${JSON.stringify(name)} ${cause}`);
    const parts = name.normalize().toLowerCase().split('/');
    if (parts.some((part) => /^[. ]*$|[\\:\p{Cc}]/u.test(part)))
      refuse('is not a plain path inside the output directory');
    for (const index of parts.keys()) {
      const [path, kind] = [
        parts.slice(0, index + 1).join('/'),
        index < parts.length - 1 ? 'directory' : 'file',
      ] as const;
      if (kinds.has(path) && (kind === 'file' || kinds.get(path) === 'file'))
        refuse('clashes with another of its files');
      kinds.set(path, kind);
    }
  }
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    failToWrite(path, causeOf(error));
  }
}

/** Refuses to go through a symbolic link or to write to anything but a plain file. */
function checkPlace(directory: string, name: string, inputs: readonly string[]): void {
  const path = join(directory, name);
  let place = directory;
  for (const part of name.split('/')) {
    place = join(place, part);
    const status = attempt(path, () => lstatSync(place, { throwIfNoEntry: false }));
    if (!status) return;
    if (status.isSymbolicLink())
      failToWrite(path, `\`${place}\` is a symbolic link, which could lead out of \`${directory}\``);
    if (place === path && !status.isFile()) failToWrite(path, 'it is not a plain file');
  }
  checkOutput(path, inputs);
  attempt(path, () => accessSync(path, constants.W_OK));
}

/** Writes files into a directory, which is made if need be. All are checked before the first is written. */
function writeFiles(directory: string, files: Files, inputs: readonly string[]): void {
  checkDirectory(directory);
  checkNames(Object.keys(files));
  for (const name of Object.keys(files)) checkPlace(directory, name, inputs);
  for (const [name, text] of Object.entries(files)) {
    const path = join(directory, name);
    attempt(path, () => mkdirSync(dirname(path), { recursive: true }));
    writeOutput(path, text);
  }
}

/** Writes what a back end made: into `path` as a directory if there are several files or it ends in a slash. */
export function writeEmitted(path: string, { text, files }: Emitted, inputs: readonly string[], split = false): void {
  if (split || Object.keys(files).length > 1 || path.endsWith('/') || path.endsWith(sep))
    writeFiles(path, files, inputs);
  else {
    checkOutput(path, inputs);
    writeOutput(path, text);
  }
}
