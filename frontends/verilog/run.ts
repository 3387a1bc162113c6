/** Runs Yosys, bundled or native, in a directory that holds only the files it is given. */

import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { failAt } from '../../ir/diagnostics.js';
import { limits } from '../../ir/limits.js';
import { causeOf, isFile, readTextFile } from '../input.js';
import { importPackage } from './import.js';

export interface YosysRun {
  readonly succeeded: boolean;
  readonly output: string;
  /** Warnings, and the error that stopped it. */
  readonly messages: string;
}

/** Contents by the name under which Yosys will open them. */
type StagedFiles = ReadonlyMap<string, Uint8Array>;

interface Tree {
  [name: string]: Tree | Uint8Array;
}

/** As much of `@yowasp/yosys` as is used here. It is optional, so the build cannot count on its own types. */
interface Bundle {
  runYosys(
    args: readonly string[],
    files: Tree,
    options: Record<'stdout' | 'stderr', (bytes: Uint8Array | null) => void> & { decodeASCII: boolean },
  ): Promise<unknown>;
  Exit: new () => Error;
}

export const bundleName = '@yowasp/yosys';
const logName = 'rtlc.log';
const nativeHint = 'pass a native Yosys with `--yosys PATH`';

export function failWithoutBundle(purpose: string): never {
  const message = `${purpose} needs Yosys, and the optional package \`${bundleName}\` is not installed`;
  failAt([], 'yosys', message, `run \`npm install ${bundleName}@0.55\`, or ${nativeHint}`);
}

function loadBundle(): Promise<Bundle> {
  return importPackage<Bundle>(bundleName).catch(() => failWithoutBundle('reading Verilog'));
}

/** The bundle's file system takes `..` for `.`, and has the working directory as its root. */
export function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => !/^\.{0,2}$/.test(segment));
}

function treeOf(files: StagedFiles): Tree {
  const root: Tree = Object.create(null);
  for (const [path, contents] of files) {
    const segments = segmentsOf(path);
    let directory = root;
    for (const segment of segments.slice(0, -1)) {
      const entry = directory[segment];
      const inner: Tree = entry && !(entry instanceof Uint8Array) ? entry : Object.create(null);
      directory[segment] = inner;
      directory = inner;
    }
    directory[segments[segments.length - 1]] = contents;
  }
  return root;
}

function failTooMuch(): never {
  failAt([], 'limit', `the netlist from Yosys is larger than the limit of ${limits.inputBytes / 2 ** 20} MiB`);
}

async function runBundled(args: readonly string[], files: StagedFiles): Promise<YosysRun> {
  const { runYosys, Exit } = await loadBundle();
  const [output, messages]: Buffer[][] = [[], []];
  let total = 0;
  const into = (chunks: Buffer[]) => (bytes: Uint8Array | null) => {
    total += bytes?.length ?? 0;
    if (bytes && total <= limits.inputBytes) chunks.push(Buffer.from(bytes));
  };
  let succeeded = true;
  try {
    await runYosys(args, treeOf(files), { stdout: into(output), stderr: into(messages), decodeASCII: false });
  } catch (error) {
    const help = `look for a module or an include that contains itself, or ${nativeHint}`;
    if (!(error instanceof Exit)) failAt([], 'yosys', `the bundled Yosys crashed: ${causeOf(error)}`, help);
    succeeded = false;
  }
  if (total > limits.inputBytes) failTooMuch();
  return { succeeded, output: Buffer.concat(output).toString(), messages: Buffer.concat(messages).toString() };
}

async function runNative(
  program: string,
  args: readonly string[],
  files: StagedFiles,
  signal?: AbortSignal,
): Promise<YosysRun> {
  const root = mkdtempSync(join(tmpdir(), 'rtlc-'));
  try {
    const paths = [...files.keys()].filter((path) => !isAbsolute(path));
    // Deep enough that no name with `..` leads out of the temporary directory.
    const depth = paths.reduce((deepest, path) => Math.max(deepest, path.split('..').length), 0);
    const cwd = join(root, 'work/'.repeat(depth));
    for (const path of paths) {
      const parents = dirname(path).split('/');
      for (const index of parents.keys()) mkdirSync(join(cwd, ...parents.slice(0, index + 1)), { recursive: true });
      writeFileSync(join(cwd, path), files.get(path) ?? '');
    }
    const command = basename(program) === program ? program : resolve(program);
    const [error, output, messages] = await new Promise<[(Error & { code?: unknown }) | null, string, string]>(
      (done) => {
        execFile(command, args, { cwd, maxBuffer: limits.inputBytes, signal }, (...results) =>
          done(results),
        ).stdin?.end();
      },
    );
    if (error instanceof RangeError) failTooMuch();
    if (typeof error?.code === 'string' && !signal?.aborted)
      failAt([], 'yosys', `cannot run \`${program}\`: ${causeOf(error)}`);
    const log = join(cwd, logName);
    return { succeeded: !error, output: isFile(log) ? readTextFile(log).text : output, messages };
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

/** The output is what the script writes to standard output, or with `logged` Yosys's log. `signal` stops a native Yosys. */
export function runYosys(
  program: string | undefined,
  script: readonly string[],
  files: StagedFiles,
  logged: boolean,
  signal?: AbortSignal,
): Promise<YosysRun> {
  const args = ['-Q', '-T', '-s', 'rtlc.ys'];
  const all = new Map(files).set('rtlc.ys', Buffer.from(`${script.join('\n')}\n`));
  // The bundle copies a whole file for each write to it, and a native Yosys loses the end of its standard output on an error.
  if (program === undefined) return runBundled(logged ? args : ['-q', ...args], all);
  return runNative(program, ['-q', ...(logged ? ['-L', logName] : []), ...args], all, signal);
}
