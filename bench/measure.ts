/** Runs programs, measures their time and memory, and prints the results as tables. */

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

interface Ran {
  readonly output: string;
  readonly messages: string;
  readonly seconds: number;
}

/** Loading certificates can double the time that Node takes to start, which would make rtlc look faster beside it. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

/** Runs a program to its end, without a shell. */
export function run(program: string, args: readonly string[], cwd?: string): Ran {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? `${stderr}${stdout}`.slice(0, 4000)}`);
  return { output: stdout, messages: stderr, seconds: (performance.now() - start) / 1000 };
}

export interface Cost {
  readonly seconds: number;
  /** The most memory that was resident at once. */
  readonly megabytes: number;
}

/** As {@link run}, under GNU `time`, which prints the peak memory as the last line of standard error. */
export function weigh(program: string, args: readonly string[], cwd?: string): Ran & Cost {
  const ran = run('time', ['--format', '\n%M', program, ...args], cwd);
  return { ...ran, megabytes: Number(ran.messages.trimEnd().split('\n').at(-1)) / 1024 };
}

export function medianCost(costs: readonly Cost[]): Cost {
  return {
    seconds: median(costs.map(({ seconds }) => seconds)),
    megabytes: median(costs.map(({ megabytes }) => megabytes)),
  };
}

export const rtlcPath = fileURLToPath(new URL('bin/rtlc.js', import.meta.resolve('rtlc')));

export function scriptPath(name: string): string {
  return fileURLToPath(new URL(`${name}.js`, import.meta.url));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Runs the jobs in turn, `rounds` times over, so that a busy moment of the machine hits all of them. */
export function alternate<T>(rounds: number, jobs: readonly (() => T)[]): T[][] {
  const results = jobs.map((): T[] => []);
  for (let round = 0; round < rounds; round++) for (const [index, job] of jobs.entries()) results[index].push(job());
  return results;
}

/** A number to three significant digits. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function printTable(title: string, heads: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = heads.map((head, column) => Math.max(head.length, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  console.log(
    [`\n${title}\n`, line(heads), line(widths.map((width) => '-'.repeat(width))), ...rows.map(line)].join('\n'),
  );
}
