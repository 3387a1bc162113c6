/**
 * Differential testing. It runs each design on the interpreter before and after optimisation, on the wasm engine, as
 * Verilog in Icarus and as VHDL in GHDL. All results must agree. Each tool starts once for all cases, so pass many cases
 * in one call.
 *
 *     await expectAgreement([
 *       { name: 'counter', netlist, vectors: [{ set: { en: 1 }, tick: 5, expect: { q: 5 } }] },
 *       { name: 'adder', netlist: adder, vectors: randomVectors(adder, 100, 1) },
 *     ]);
 */
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Literal, RtlSignal } from '../../index.js';
import { formatBits } from '../../ir/core/bits.js';
import { levelsOf } from '../../sim/levels.js';
import { type Case, type Job, jobOf, type Runner, type Trace } from './differential/jobs.js';
import { compiled, ghdl, icarus, optimized, reference } from './differential/runners.js';
import { hasTool, requireTools } from './tools.js';

export type { Case, Runner, Vector } from './differential/jobs.js';
export { randomVectors } from './differential/random.js';
export { compiled, ghdl, icarus, optimized, simulated, verilator } from './differential/runners.js';

export const standardRunners: readonly Runner[] = [optimized, compiled, icarus(), ghdl()];

const reportedAtMost = 20;

function digitsOf(value: Literal | string, port: RtlSignal): string {
  if (typeof value !== 'string') return formatBits(levelsOf(value, port), port.width);
  return value === 'x' || value === 'z' ? value.repeat(port.width) : value.replaceAll('_', '');
}

function show(digits: string): string {
  return digits.length > 4 && /^[01]+$/.test(digits) ? `${digits} (0x${BigInt(`0b${digits}`).toString(16)})` : digits;
}

function fault(job: Job, tool: string, vector: number, port: RtlSignal, got: string, wanted: string): string {
  const given = JSON.stringify(job.vectors[vector], (_, value) => (typeof value === 'bigint' ? `${value}n` : value));
  return `${job.name}: ${tool}, vector ${vector}, port ${port}: got ${show(got)}, but ${wanted}\n  ${given.slice(0, 300)}`;
}

function unmetExpectations(job: Job, trace: Trace): string[] {
  return job.vectors.flatMap(({ expect = {} }, vector) =>
    Object.entries(expect).flatMap(([name, value]) => {
      const position = job.outputs.findIndex((port) => port.name === name);
      const port = job.netlist.findSignal(name);
      if (!port?.direction || port.direction === 'input') return [`${job.name}: there is no output \`${name}\``];
      const got = trace[vector][position] ?? '';
      const wanted = digitsOf(value, port);
      return got === wanted ? [] : [fault(job, reference.name, vector, port, got, `expected ${show(wanted)}`)];
    }),
  );
}

/** The faults of the first vector that has any, since later ones mostly follow from them. */
export function firstDisagreement(
  job: Job,
  runner: Pick<Runner, 'name' | 'twoState'>,
  wanted: Trace,
  got: Trace,
): string[] {
  if (got.length !== wanted.length)
    return [`${job.name}: ${runner.name} ran ${got.length} of ${wanted.length} vectors`];
  const free = runner.twoState ? 'xz' : 'x';
  const agree = (right: string, actual: string): boolean =>
    right === actual ||
    (right.length === actual.length && [...right].every((bit, at) => bit === actual[at] || free.includes(bit)));
  for (const [vector, values] of wanted.entries()) {
    const faults = job.outputs.flatMap((port, at) => {
      if (agree(values[at], got[vector][at])) return [];
      return [fault(job, runner.name, vector, port, got[vector][at], `the reference has ${show(values[at])}`)];
    });
    if (faults.length > 0) return faults;
  }
  return [];
}

async function faultsOf(runner: Runner, jobs: readonly Job[], wanted: readonly Trace[], folder: string) {
  mkdirSync(folder);
  try {
    const traces = await runner.run(jobs, folder);
    return jobs.flatMap((job, at) => firstDisagreement(job, runner, wanted[at], traces[at]));
  } catch (error) {
    return [`${runner.name}: ${error instanceof Error ? error.message : error}`];
  }
}

/**
 * Every bit that the netlist as given defines on the interpreter, `z` included, must be the same for each runner.
 * Where a tool is missing, the other runners are still checked before the test is skipped.
 */
export async function expectAgreement(cases: readonly Case[], runners = standardRunners): Promise<void> {
  if (cases.length === 0) throw new Error('there are no cases to compare');
  const jobs = cases.map(jobOf);
  const wanted = await reference.run(jobs, '');
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-differential-'));
  const runs = runners
    .filter(({ tools }) => tools.every(hasTool))
    .map((runner, at) => faultsOf(runner, jobs, wanted, join(folder, `${at}-${runner.name.replace(/\W+/g, '-')}`)));
  const found = (await Promise.all(runs)).flat();
  const faults = [...jobs.flatMap((job, at) => unmetExpectations(job, wanted[at])), ...found];
  if (faults.length > 0) {
    const more = faults.length > reportedAtMost ? [`and ${faults.length - reportedAtMost} more`] : [];
    throw new Error([...faults.slice(0, reportedAtMost), ...more, `The files are kept in ${folder}`].join('\n'));
  }
  rmSync(folder, { recursive: true });
  requireTools(...runners.flatMap(({ tools }) => tools));
}
