/** Runs a subcommand that reads a design, and handles its diagnostics, its standard output and its exit code. */

import { causeOf } from '../frontends/input.js';
import type { ReadDesignOptions } from '../frontends/options.js';
import { readDesign } from '../frontends/read.js';
import { failFromThrow } from '../frontends/thrown.js';
import { Reporter } from '../ir/lints/reporter.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { DesignError, type Diagnostic } from '../ir/support/diagnostics.js';
import type { Plugins } from '../plugins.js';
import { type DesignFlags, readOptionsFrom } from './design-flags.js';
import { exitCodes } from './exit-codes.js';
import { Progress } from './progress.js';
import { renderDiagnostics } from './render.js';
import { type Writer, writerTo } from './standard-output.js';

export interface Run {
  /** Everything that it has collected is printed when the command ends. */
  readonly reporter: Reporter;
  /** Present when standard error is a terminal. */
  readonly progress: Progress | undefined;
  readonly plugins: Plugins;
  readDesign(paths: readonly string[], onFileUsed?: (path: string) => void): Promise<RtlNetlist>;
  /** The only way to standard output. Resolves to whether anything still reads it. */
  print(text: string): Promise<boolean>;
  /** Writes to standard error at once. It is for what the user asked to see, so the run fails if the text is lost. */
  log(text: string): void;
  /** Sets the exit code for a run without errors. */
  endWith(code: number): void;
}

interface RunFlags extends DesignFlags {
  /** The diagnostics are the command's result, and go to standard output. */
  readonly diagnosticsAreOutput?: boolean;
}

/** Rejects when the user's code throws from a callback, exits, or waits for something that can never come. */
function watchUserCode(file: string, kind: 'generator' | 'plugin'): { readonly failure: Promise<never>; stop(): void } {
  const { exit } = process;
  let onThrow: (thrown: unknown) => void = () => {};
  const onIdle = (): void => onThrow(new Error(`the ${kind} waits for something that never happens`));
  const failure = new Promise((resolve) => {
    onThrow = resolve;
  }).then((thrown) => failFromThrow(thrown, file, kind));
  process.on('uncaughtException', onThrow).on('beforeExit', onIdle);
  process.exit = () => {
    throw new Error(`the ${kind} called \`process.exit\``);
  };
  const stop = (): void => {
    process.off('uncaughtException', onThrow).off('beforeExit', onIdle);
    process.exit = exit;
  };
  return { failure, stop };
}

function readWatched(paths: readonly string[], options: ReadDesignOptions, reporter: Reporter): Promise<RtlNetlist> {
  // The level is removed, so that the user's lint settings decide it.
  const onDiagnostic = (diagnostic: Diagnostic): void => reporter.report({ ...diagnostic, level: undefined });
  const { failure, stop } = watchUserCode(paths[0], 'generator');
  return Promise.race([readDesign(paths, { ...options, onDiagnostic }), failure]).finally(stop);
}

async function loadWatched(specifiers: readonly string[]): Promise<Plugins> {
  const { loadPlugins } = await import('../plugins.js');
  const { failure, stop } = watchUserCode(specifiers.join(', '), 'plugin');
  return Promise.race([loadPlugins(specifiers), failure]).finally(stop);
}

function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof DesignError) return error.diagnostics;
  const trace = process.env.RTLC_TRACE && error instanceof Error ? error.stack : undefined;
  const help = trace ?? 'this is a bug in rtlc; RTLC_TRACE=1 shows where it happened';
  return [{ level: 'error', code: 'internal', message: causeOf(error), spans: [], help }];
}

/** Runs a subcommand, prints its diagnostics and ends the process. */
export async function runCommand(flags: RunFlags, body: (run: Run) => Promise<void>): Promise<never> {
  const { stdout, stderr } = process;
  const terminal = stderr.isTTY && process.env.TERM !== 'dumb';
  const progress = terminal ? new Progress() : undefined;
  if (progress) {
    const { write } = stderr;
    stderr.write = (text: string | Uint8Array, ...rest: unknown[]): boolean =>
      progress.makeWay(text, () => Reflect.apply(write, stderr, [text, ...rest]));
  }
  const writeOut = writerTo(stdout);
  const writeError = writerTo(stderr);
  // Whatever a generator prints must stay out of the result.
  stdout.write = stderr.write.bind(stderr);
  const print: Writer = (text) => {
    progress?.stop();
    return writeOut(text);
  };
  let lost: readonly Diagnostic[] = [];
  const onLoss = (error: unknown): void => {
    lost = diagnosticsOf(error);
  };
  let logged: Promise<unknown> | undefined;
  const log = (text: string): void => {
    logged = writeError(text).catch(onLoss);
  };
  let reported: readonly Diagnostic[] = [];
  let thrown: readonly Diagnostic[] = [];
  let ending: number = exitCodes.success;
  const endWith = (code: number): void => {
    ending = code;
  };
  try {
    const reporter = new Reporter(flags);
    reported = reporter.diagnostics;
    const read: Run['readDesign'] = (inputs, onFileUsed) => {
      const paths = [...(flags.fileList ?? []), ...inputs];
      // Whoever feeds standard input, a person or a program, may be writing to the same terminal.
      if (paths.length > 0 && !paths.includes('-'))
        progress?.show(`reading ${paths[0]}${paths.length > 1 ? ` and ${paths.length - 1} more` : ''}`);
      return readWatched(paths, { ...readOptionsFrom(flags), onFileUsed }, reporter);
    };
    const plugins = flags.plugin ? await loadWatched(flags.plugin) : { backends: [], passes: [] };
    await body({ plugins, reporter, progress, print, log, endWith, readDesign: read });
  } catch (error) {
    thrown = diagnosticsOf(error);
  }
  progress?.stop();
  const diagnostics = [...new Set([...reported, ...thrown])];
  const colour = terminal && !process.env.NO_COLOR;
  const render = (list: readonly Diagnostic[]): string => renderDiagnostics(list, flags.messageFormat, colour);
  await logged;
  if (flags.diagnosticsAreOutput) await writeOut(render(diagnostics)).catch(onLoss);
  // If this fails there is nowhere left to say so, and a lost warning does not spoil the result.
  await writeError(render(flags.diagnosticsAreOutput ? lost : [...diagnostics, ...lost])).catch(() => {});
  const errors = lost.length > 0 ? lost : diagnostics.filter(({ level }) => level === 'error');
  const failure = errors.some(({ code }) => code === 'usage') ? exitCodes.usage : exitCodes.fault;
  // A generator may have left timers behind, and V8 may still be compiling Yosys.
  process.exit(errors.length > 0 ? failure : ending);
}
