/** Finds and runs the external programs that tests use to check rtlc's output. */
import { execFile } from 'node:child_process';
import { TestRunner } from 'vitest';
import { hasTool } from '../../scripts/system-tools.js';

export { hasTool };

/** Whether this is `npm run test:quick`. That run has an empty `PATH`, so every tool counts as missing. */
export const isQuickRun = (): boolean => Boolean(process.env.RTLC_QUICK_TESTS);

export type Tool = 'iverilog' | 'ghdl' | 'verilator' | 'yosys' | 'gtkwave' | 'dot' | 'make' | 'g++';

/** Skips the running test because something is missing on this machine. In a full run in CI, it fails the test. */
export function skipWithout(missing: string): never {
  const context = TestRunner.getCurrentTest()?.context;
  if (context && (isQuickRun() || !process.env.CI)) context.skip(`needs ${missing}`);
  throw new Error(`this test needs ${missing}; \`npm run check\` installs it`);
}

/** Call it inside a test, before using the tools. */
export function requireTools(...tools: Tool[]): void {
  const missing = tools.filter((tool) => !hasTool(tool));
  if (missing.length > 0) skipWithout(missing.join(' and '));
}

/** Runs a program without a shell, and returns its standard output. If it fails, the error holds what it printed. */
export function runTool(program: string, args: readonly string[], cwd?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, maxBuffer: 2 ** 28, timeout: 150_000, killSignal: 'SIGKILL' } as const;
    execFile(program, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const ending = error.killed ? 'ran out of time' : `ended with ${error.signal ?? error.code}`;
      reject(new Error(`${program} ${ending}:\n${`${stderr}${stdout}`.slice(0, 4000)}`));
    });
  });
}
