/**
 * The runners: each runs test cases in one simulator. To run another dialect of HDL, or the original source of an imported
 * design, give a runner a `source` option.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emit, optimize, type RtlNetlist, Simulator, type SimulatorOptions } from '../../../index.js';
import { designOf } from '../../../ir/design/design.js';
import { runTool } from '../tools.js';
import { inCase, type Job, type Runner, type Trace } from './jobs.js';
import { type Placed, stimulusOf, tracesIn } from './stimulus.js';
import { type Language, type Source, verilog, vhdl, withOwnNames } from './units.js';
import { verilogBench } from './verilog-bench.js';
import { vhdlBench } from './vhdl-bench.js';

/** A model for a black box that the design does not have is refused. */
function modelsFor({ models }: Job, netlist: RtlNetlist): SimulatorOptions['models'] {
  const used = new Set(
    designOf(netlist).modules.flatMap(({ instances }) => instances.map(({ module }) => module.name)),
  );
  return Object.fromEntries(Object.entries(models?.simulator ?? {}).filter(([name]) => used.has(name)));
}

/** Plays a job's vectors on a netlist with the same ports. */
export function traceOf(job: Job, netlist: RtlNetlist, options: SimulatorOptions = { engine: 'interpreter' }): Trace {
  const simulator = new Simulator(netlist, { ...options, models: modelsFor(job, netlist) });
  return job.moves.map(({ instants, cycles, clock }) => {
    for (const values of instants) simulator.set(values);
    if (cycles > 0) simulator.tick(cycles, clock);
    return job.outputs.map(({ name }) => simulator.bits(name));
  });
}

/** Runs a netlist that is made from the case's in our own simulator. */
export function simulated(name: string, netlistOf: (job: Job) => RtlNetlist, options?: SimulatorOptions): Runner {
  const run = (job: Job): Trace => inCase(job, () => traceOf(job, netlistOf(job), options));
  return { name, tools: [], run: async (jobs) => jobs.map(run) };
}

export const reference = simulated('the interpreter', ({ netlist }) => netlist);
export const compiled: Runner = {
  ...simulated('the wasm engine', ({ netlist }) => netlist, { engine: 'wasm' }),
  twoState: true,
};
export const optimized = simulated('the optimised netlist', ({ netlist, options }) => optimize(netlist, options));

export interface HdlOptions {
  readonly name?: string;
  /** The text to run, with the ports of the case's netlist in their order. By default, what rtlc emits. */
  readonly source?: (job: Job) => Source;
  /** The edition of the language, as the tool spells it. */
  readonly standard?: string;
}

function emitted(backend: 'verilog' | 'vhdl'): (job: Job) => Source {
  return ({ netlist, options, models }) => {
    const { text } = emit(netlist, backend, options);
    return { text: models?.[backend] ? `${models[backend]}\n${text}` : text };
  };
}

interface Dialect {
  readonly language: Language;
  readonly extension: string;
  bench(placed: readonly Placed[]): string;
}

const verilogFiles: Dialect = { language: verilog, extension: 'v', bench: verilogBench };
const vhdlFiles: Dialect = { language: vhdl, extension: 'vhd', bench: vhdlBench };

/** Writes the designs, their stimuli and one bench, has `execute` run these files, and reads the results. */
function benched(
  { language, extension, bench }: Dialect,
  source: (job: Job) => Source,
  execute: (files: string[], folder: string) => Promise<unknown>,
): Runner['run'] {
  return async (jobs, folder) => {
    const taken = new Set(['rtlc_bench']);
    const placed = jobs.map((job) => {
      const { text, top } = inCase(job, () => withOwnNames(source(job), language, taken));
      const words = stimulusOf(job);
      writeFileSync(join(folder, `${job.stem}.${extension}`), text);
      writeFileSync(join(folder, `${job.stem}.txt`), `${words.join('\n')}\n`);
      return { job, top, instants: words.length };
    });
    writeFileSync(join(folder, `bench.${extension}`), bench(placed));
    await execute(
      [...jobs.map(({ stem }) => stem), 'bench'].map((stem) => `${stem}.${extension}`),
      folder,
    );
    return tracesIn(readFileSync(join(folder, 'results.txt'), 'utf8'), jobs);
  };
}

export function icarus({ name = 'Icarus', source = emitted('verilog'), standard = '2005' }: HdlOptions = {}): Runner {
  const run = benched(verilogFiles, source, async (files, folder) => {
    await runTool('iverilog', [`-g${standard}`, '-s', 'rtlc_bench', '-o', 'bench.vvp', ...files], folder);
    await runTool('vvp', ['-n', 'bench.vvp'], folder);
  });
  return { name, tools: ['iverilog'], run };
}

export function ghdl({ name = 'GHDL', source = emitted('vhdl'), standard = '08' }: HdlOptions = {}): Runner {
  const run = benched(vhdlFiles, source, async (files, folder) => {
    await runTool('ghdl', ['-a', `--std=${standard}`, ...files], folder);
    const options = ['--ieee-asserts=disable', '--max-stack-alloc=0'];
    await runTool('ghdl', ['--elab-run', `--std=${standard}`, 'rtlc_bench', ...options], folder);
  });
  return { name, tools: ['ghdl'], run };
}

/**
 * Costs seconds of C++ compilation, so it is no standard runner. Verilator sees no event in a reset that is active
 * from time 0: give such a case a first vector that ticks.
 */
export function verilator({
  name = 'Verilator',
  source = emitted('verilog'),
  standard = '1364-2005',
}: HdlOptions = {}): Runner {
  const run = benched(verilogFiles, source, async (files, folder) => {
    const flags = ['--binary', '--timing', '-Wno-fatal', '-Wno-lint', '-Wno-style', '--default-language', standard];
    const build = ['-j', '2', '-MAKEFLAGS', 'OPT_FAST=-O0 OPT_GLOBAL=-O0', '--top-module', 'rtlc_bench'];
    await runTool('verilator', [...flags, ...build, ...files], folder);
    await runTool(join(folder, 'obj_dir', 'Vrtlc_bench'), [], folder);
  });
  return { name, tools: ['verilator', 'make', 'g++'], twoState: true, run };
}
