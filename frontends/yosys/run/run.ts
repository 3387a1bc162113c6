/** Runs Yosys, bundled or native, in a directory that holds only the files it is given. */

import { failAt } from '../../../ir/support/diagnostics.js';
import { limits } from '../../../ir/support/limits.js';
import { isOutOfMemory, memoryCause, memoryRemedy } from '../../../ir/support/out-of-memory.js';
import { causeOf } from '../../input.js';
import { importPackage } from './import.js';
import { logName, runNative } from './native.js';
import { ownName } from './own-name.js';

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

/** The part of `@yowasp/yosys` that is used here. The package is optional, so the build cannot use its own types. */
interface Bundle {
  runYosys(
    args: readonly string[],
    files: Tree,
    options: Record<'stdout' | 'stderr', (bytes: Uint8Array | null) => void> & { decodeASCII: boolean },
  ): Promise<unknown>;
  Exit: new () => Error;
}

export const bundleName = '@yowasp/yosys';
const scriptName = ownName('script');
const nativeHint = 'pass a native Yosys with `--yosys PATH`';

export function failWithoutBundle(purpose: string): never {
  const message = `${purpose} needs Yosys, and the optional package \`${bundleName}\` is not installed`;
  failAt([], 'yosys', message, `run \`npm install ${bundleName}@0.55\`, or ${nativeHint}`);
}

function failWithoutMemory(): never {
  failAt([], 'memory', `the bundled Yosys cannot get memory: ${memoryCause}`, `${memoryRemedy}, or ${nativeHint}`);
}

declare const WebAssembly: { Memory: new (limits: { initial: number }) => object };

let bundle: Bundle | undefined;

async function loadBundle(): Promise<Bundle> {
  if (bundle) return bundle;
  try {
    // Loading the bundle starts Node's `fetch`, which throws where nothing can catch it if WebAssembly gets no memory.
    new WebAssembly.Memory({ initial: 0 });
  } catch (error) {
    if (isOutOfMemory(error)) failWithoutMemory();
  }
  bundle = await importPackage<Bundle>(bundleName).catch(() => failWithoutBundle('reading Verilog'));
  return bundle;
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
  const output: Buffer[] = [];
  const messages: Buffer[] = [];
  let total = 0;
  const into = (chunks: Buffer[]) => (bytes: Uint8Array | null) => {
    total += bytes?.length ?? 0;
    if (bytes && total <= limits.inputBytes) chunks.push(Buffer.from(bytes));
  };
  let succeeded = true;
  try {
    await runYosys(args, treeOf(files), { stdout: into(output), stderr: into(messages), decodeASCII: false });
  } catch (error) {
    if (isOutOfMemory(error)) failWithoutMemory();
    const help = `look for a module or an include that contains itself, or ${nativeHint}`;
    if (!(error instanceof Exit)) failAt([], 'yosys', `the bundled Yosys crashed: ${causeOf(error)}`, help);
    succeeded = false;
  }
  if (total > limits.inputBytes) failTooMuch();
  return { succeeded, output: Buffer.concat(output).toString(), messages: Buffer.concat(messages).toString() };
}

async function runProgram(
  program: string,
  args: readonly string[],
  files: StagedFiles,
  signal?: AbortSignal,
): Promise<YosysRun> {
  const { error, output, messages } = await runNative(program, args, files, signal);
  if (error instanceof RangeError) failTooMuch();
  if (typeof error?.code === 'string' && !signal?.aborted)
    failAt([], 'yosys', `cannot run \`${program}\`: ${causeOf(error)}`);
  if (error?.signal && isOutOfMemory(messages)) {
    const help = 'if there is a cap on virtual memory (`ulimit -v`), raise it';
    failAt([], 'memory', `\`${program}\` ran out of memory`, help);
  }
  const ending = error?.signal && !messages.trim() ? `it was ended by ${error.signal}` : '';
  return { succeeded: !error, output, messages: messages + ending };
}

/** The output is what the script writes to standard output, or with `logged` Yosys's log. `signal` stops a native Yosys. */
export function runYosys(
  program: string | undefined,
  script: readonly string[],
  files: StagedFiles,
  logged: boolean,
  signal?: AbortSignal,
): Promise<YosysRun> {
  const args = ['-Q', '-T', '-s', scriptName];
  const all = new Map(files).set(scriptName, Buffer.from(`${script.join('\n')}\n`));
  // The bundled Yosys logs to standard output, because it copies a whole file for each write to that file. A native
  // Yosys logs to a file, because it loses the end of its standard output on an error.
  if (program === undefined) return runBundled(logged ? args : ['-q', ...args], all);
  return runProgram(program, ['-q', ...(logged ? ['-L', logName] : []), ...args], all, signal);
}
