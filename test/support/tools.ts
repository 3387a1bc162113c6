/** The external programs that tests use as judges. */
import { execFile } from 'node:child_process';
import { TestRunner } from 'vitest';
import { hasTool } from '../../scripts/system-tools.js';

export { hasTool };

export type Tool = 'iverilog' | 'ghdl' | 'verilator' | 'yosys' | 'gtkwave' | 'dot' | 'make' | 'g++';

/** Ends the running test for want of something on this machine: as skipped, or in CI as failed. */
export function skipWithout(missing: string): never {
  const context = TestRunner.getCurrentTest()?.context;
  if (context && !process.env.CI) context.skip(`needs ${missing}`);
  throw new Error(`this test needs ${missing}; \`npm run check\` installs it`);
}

/** Call it inside a test, before using the tools. */
export function requireTools(...tools: Tool[]): void {
  const missing = tools.filter((tool) => !hasTool(tool));
  if (missing.length > 0) skipWithout(missing.join(' and '));
}

/** Runs a program, with no shell between, and returns its standard output. A failure throws all that it printed. */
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
