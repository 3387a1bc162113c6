/** Compares everything that rtlc makes of a design with the design itself on the interpreter. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { emit, type Pass, type RtlNetlist, readDesign } from '../../index.js';
import { copyDesign } from '../../ir/copy.js';
import { Reporter } from '../../ir/lints.js';
import { type Observer, runPasses } from '../../passes/pipeline.js';
import { type Job, jobOf, type Runner, type Trace, type Values } from '../support/differential/jobs.js';
import { compiled, traceOf } from '../support/differential/runners.js';
import { firstDisagreement } from '../support/differential.js';
import { caseOf } from './build.js';
import type { Recipe } from './recipe.js';

/** A design with what the reference makes of it. */
export interface Trial {
  readonly job: Job;
  readonly wanted: Trace;
}

export function trialOf(recipe: Recipe, seed: number): Trial {
  const job = jobOf(caseOf(recipe, `design ${seed}`), 0);
  return { job, wanted: traceOf(job, job.netlist) };
}

function demand({ job, wanted }: Trial, runner: Pick<Runner, 'name' | 'twoState'>, got: Trace): void {
  const [fault] = firstDisagreement(job, runner, wanted, got);
  if (fault) throw new Error(fault);
}

/** Runs the pipeline, or just `passes` within it, and checks the design whenever a pass has changed a module. */
export function compareEachPass(trial: Trial, passes?: readonly Pass[]): RtlNetlist {
  const { job } = trial;
  const [top, options] = [copyDesign(job.netlist), { ...job.options, passes }];
  const observer: Observer = (pass, netlist, run) => {
    if (!run()) return false;
    netlist.validate();
    demand(trial, { name: `after ${pass.name}` }, traceOf(job, top));
    return true;
  };
  runPasses(top, options, new Reporter(options), observer);
  return top;
}

/** Yosys takes no white space in a name, so ports may come back respelled. */
function traceByPosition(job: Job, netlist: RtlNetlist): Trace {
  const [before, after] = [job.netlist, netlist].map(({ ports }) => ports.filter(({ width }) => width > 0));
  const ports = new Map(before.map(({ name }, at) => [name, after[at]]));
  const renamed = (values: Values): Values =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [ports.get(name)?.name, value]));
  const moves = job.moves.map((move) => ({ ...move, instants: move.instants.map(renamed) }));
  return traceOf({ ...job, moves, outputs: after.filter(({ direction }) => direction === 'output') }, netlist);
}

async function inFolder<T>(action: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-random-'));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Throws at the first difference after a pass, on the wasm engine, or after a round trip through either JSON. */
export async function compareInProcess(trial: Trial): Promise<void> {
  const { job } = trial;
  const result = compareEachPass(trial);
  demand(trial, compiled, traceOf(job, job.netlist, { engine: 'wasm' }));
  demand(trial, { ...compiled, name: 'the result on the wasm engine' }, traceOf(job, result, { engine: 'wasm' }));
  await inFolder(async (folder) => {
    for (const backend of ['json', 'yosys-json']) {
      const file = join(folder, 'design.json');
      writeFileSync(file, emit(result, backend, { ...job.options, optimize: false }).text);
      demand(trial, { name: `read back from ${backend}` }, traceByPosition(job, await readDesign(file)));
    }
  });
}

/** Runs all designs in one run of a tool, and returns what is wrong with each, if anything. */
export async function faultsInTool(runner: Runner, trials: readonly Trial[]): Promise<(string | undefined)[]> {
  const jobs = trials.map(({ job }, at) => ({ ...job, stem: `design${at}` }));
  try {
    const traces = await inFolder((folder) => runner.run(jobs, folder));
    return trials.map(({ job, wanted }, at) => firstDisagreement(job, runner, wanted, traces[at])[0]);
  } catch (error) {
    // One design that the tool refuses takes the batch with it, so halve the batch to find it.
    if (trials.length === 1) return [`${jobs[0].name}: ${runner.name}: ${error}`];
    const half = trials.length >> 1;
    const faults = [
      ...(await faultsInTool(runner, trials.slice(0, half))),
      ...(await faultsInTool(runner, trials.slice(half))),
    ];
    if (!faults.some(Boolean)) throw error;
    return faults;
  }
}
