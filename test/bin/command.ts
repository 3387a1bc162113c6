import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const rtlcPath = fileURLToPath(new URL('../../dist/bin/rtlc.js', import.meta.url));

interface Ending {
  readonly status: number | null;
  readonly out: string;
  readonly err: string;
}

interface Setting {
  readonly cwd?: string;
  readonly input?: string | Uint8Array;
  /** Closes the reading end of standard output at once. */
  readonly hangUp?: boolean;
}

/** Runs the built command. */
export function rtlc(args: readonly string[], { cwd, input = '', hangUp }: Setting = {}): Promise<Ending> {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [rtlcPath, ...args], { cwd, timeout: 120_000 });
    let out = '';
    let err = '';
    child.stdout.setEncoding('utf8').on('data', (text) => {
      out += text;
    });
    child.stderr.setEncoding('utf8').on('data', (text) => {
      err += text;
    });
    if (hangUp) child.stdout.destroy();
    child.stdin.on('error', () => {}).end(input);
    child.on('error', reject).on('close', (status) => resolve({ status, out, err }));
  });
}
