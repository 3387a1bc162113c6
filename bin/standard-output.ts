/** Writes to standard output and standard error, and reports every write that fails or is incomplete. */
import { writeFileSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { causeOf, wholeFile } from '../frontends/input.js';
import { DesignError, failAt } from '../ir/support/diagnostics.js';
import { exitCodes } from './exit-codes.js';

/** Whether the path of an output stands for standard output. */
export function isStandardOutput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdout';
}

/** The file that a flag names, unless it is absent or stands for standard output. */
export function fileOf(path: string | undefined): string | undefined {
  return isStandardOutput(path) ? undefined : path;
}

/** Resolves to whether anything still reads the stream. Rejects with a `DesignError` if some of the text was lost. */
export type Writer = (text: string) => Promise<boolean>;

const isBrokenPipe = (error: unknown): boolean => error instanceof Error && 'code' in error && error.code === 'EPIPE';

/** The writer still reaches the stream if the stream's `write` method is replaced later. */
export function writerTo(stream: Writable & { readonly fd: number }): Writer {
  const write = stream.write.bind(stream);
  const writeAll = async (text: string): Promise<void> => {
    if (!(stream instanceof Socket)) {
      // Node's own stream for a file or a device does not notice when only a part of the text is written.
      if (text !== '') writeFileSync(stream.fd, Buffer.from(text));
      return;
    }
    // The stream for a pipe or a terminal waits for a slow reader. Even empty text waits for the text before it.
    const error = await new Promise((resolve) => write(text, resolve));
    if (!error || text === '') return;
    // Node also reports a read-only pipe as broken. An empty write to such a pipe fails with the true cause.
    if (isBrokenPipe(error)) writeSync(stream.fd, '');
    throw error;
  };
  return async (text) => {
    try {
      await writeAll(text);
      return true;
    } catch (error) {
      // A reader that has seen enough, such as `head`, is no fault of ours or the user's.
      if (isBrokenPipe(error)) return false;
      const name = stream.fd === 1 ? '<stdout>' : '<stderr>';
      failAt(wholeFile(name), 'output', `cannot write the output: ${causeOf(error)}`);
    }
  };
}

/** Prints the whole result of a command that reads no design, such as `--help`. A failure sets the exit code. */
export async function printResult(text: string): Promise<void> {
  try {
    await writerTo(process.stdout)(text);
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    const { renderDiagnostics } = await import('./render.js');
    process.stderr.write(renderDiagnostics(error.diagnostics, 'human', false));
    process.exitCode = exitCodes.fault;
  }
}
