/** `npm run bench`: rtlc beside its peers, in one run. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { benchSimulation } from './simulation.js';
import { standardWorkloads, type Workload } from './workloads.js';

function pair(text: string): [string, number] {
  const [name, value] = text.split('=');
  if (!/^\d+$/.test(value ?? '')) throw new InvalidArgumentError('write NAME=NUMBER');
  return [name, Number(value)];
}

interface Flags {
  readonly top?: string;
  readonly clock: string;
  readonly reset?: [string, number];
  readonly set: Record<string, number>;
  readonly only?: string;
  readonly rounds: string;
}

program
  .name('npm run bench --')
  .argument('[files...]', 'Verilog to simulate, in place of the standard benchmarks')
  .option('--top <name>', 'its top module')
  .option('--clock <name>', 'its clock', 'clk')
  .option('--reset <name=level>', 'an input that has this level for the first cycles only', pair)
  .option(
    '--set <name=value>',
    'an input to hold; the others are 0',
    (text, set) => ({ ...set, ...Object.fromEntries([pair(text)]) }),
    {},
  )
  .option('--only <name>', 'one of the standard designs')
  .option('--rounds <count>', 'how often each job runs', '3')
  .parse();

const { top, clock, reset, set: held, only, rounds } = program.opts<Flags>();
const files = program.args.map((file) => resolve(process.env.INIT_CWD ?? '.', file));
const folder = mkdtempSync(join(tmpdir(), 'rtlc-bench-'));
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, medians of ${rounds} alternating runs`,
);
try {
  const given: Workload = { name: top ?? 'given', files, top, clock, reset, held };
  const workloads =
    files.length > 0 ? [given] : standardWorkloads(folder).filter(({ name }) => name === (only ?? name));
  await benchSimulation(workloads, folder, Number(rounds));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
