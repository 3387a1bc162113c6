/** `npm run bench`: measures rtlc and the tools that it is compared with, in one run. */

import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InvalidArgumentError, Option, program } from 'commander';
import { benchCompilation, benchGiven, benchStartUp } from './compilation.js';
import { benchReading, benchReadingGiven } from './reading.js';
import { benchScaling } from './scaling.js';
import { benchSimulation } from './simulation.js';
import { benchSize } from './size.js';
import { benchStepping } from './stepping.js';
import { standardWorkloads, type Workload } from './workloads.js';

function pair(text: string): [string, number] {
  const [name, value] = text.split('=');
  if (!/^\d+$/.test(value ?? '')) throw new InvalidArgumentError('write NAME=NUMBER');
  return [name, Number(value)];
}

const parts = ['start-up', 'stepping', 'simulation', 'scaling', 'compilation', 'reading', 'size'] as const;
type Part = (typeof parts)[number];

interface Flags {
  readonly part?: Part[];
  readonly top?: string;
  readonly clock: string;
  readonly reset?: [string, number];
  readonly set: Record<string, number>;
  readonly only?: string;
  readonly rounds: string;
}

program
  .name('npm run bench --')
  .argument('[files...]', 'Verilog to optimise and simulate, in place of the standard benchmarks')
  .option('--top <name>', 'its top module')
  .option('--clock <name>', 'its clock', 'clk')
  .option('--reset <name=level>', 'an input that has this level for the first cycles only', pair)
  .option(
    '--set <name=value>',
    'an input to hold; the others are 0',
    (text, set) => ({ ...set, ...Object.fromEntries([pair(text)]) }),
    {},
  )
  .addOption(new Option('--part <names...>', 'run only these').choices(parts))
  .option('--only <name>', 'one of the standard designs, such as `rv32i`, `ROM` or `chain 1000`')
  .option('--rounds <count>', 'how often each job runs', '3')
  .parse();

const { top, clock, reset, set: held, only, part, rounds } = program.opts<Flags>();
const files = program.args.map((file) => resolve(process.env.INIT_CWD ?? '.', file));
const folder = mkdtempSync(join(tmpdir(), 'rtlc-bench-'));
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, medians of ${rounds} alternating runs`,
);
try {
  const count = Number(rounds);
  const given: Workload = { name: top ?? 'given', files, top, clock, reset, held };
  const chosen = (name: string): boolean => name === (only ?? name);
  const standard: Partial<Record<Part, () => unknown>> = {
    'start-up': () => benchStartUp(folder, count),
    stepping: () => benchStepping(folder, count),
    simulation: () =>
      benchSimulation(
        standardWorkloads(folder).filter(({ name }) => chosen(name)),
        folder,
        count,
      ),
    reading: () => benchReading(chosen, folder, count),
    scaling: () => benchScaling(only, folder, count),
    compilation: () =>
      benchCompilation(
        [1000, 10_000].filter((length) => chosen(`chain ${length}`)),
        folder,
        count,
      ),
  };
  const own: typeof standard = {
    reading: () => benchReadingGiven(given, folder, count),
    size: () => benchSize(given, folder),
    simulation: () => benchSimulation([given], folder, count),
    compilation: () => benchGiven(given, folder, count),
  };
  const offered = files.length > 0 ? own : standard;
  const missing = part?.find((name) => !offered[name]);
  if (missing) throw new Error(`the part \`${missing}\` ${files.length > 0 ? 'takes no' : 'needs'} Verilog files`);
  for (const name of part ?? parts) await offered[name]?.();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
