/** Writes what a back end made, which may be a directory of files. */
import { accessSync, constants, lstatSync, mkdirSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Files } from '../backends/backend.js';
import type { Emitted } from '../backends/emit.js';
import { causeOf } from '../frontends/input.js';
import { failAt } from '../ir/support/diagnostics.js';
import { checkOutput, failToWrite, statusOf, writeOutput } from './output.js';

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
      const path = parts.slice(0, index + 1).join('/');
      const kind = index < parts.length - 1 ? 'directory' : 'file';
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
