/** Compares the results of the passes, engines and back ends with the original random design on the interpreter. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { emit, optimize, type Pass, type RtlNetlist, readDesign, type SimulatorOptions } from '../../index.js';
import { copyDesign } from '../../ir/design/copy.js';
import { Reporter } from '../../ir/lints/reporter.js';
import { type Observer, runPasses } from '../../passes/pipeline.js';
import { type Job, jobOf, type Runner, type Trace, type Values, type Vector } from '../support/differential/jobs.js';
import { traceOf } from '../support/differential/runners.js';
import { firstDisagreement } from '../support/differential.js';
import { caseOf } from './build.js';
import type { Recipe } from './recipe.js';

/** A design, with the outputs that the reference interpreter gives for it. */
export interface Trial {
  readonly recipe: Recipe;
  readonly seed: number;
  readonly job: Job;
  readonly wanted: Trace;
}

export function trialOf(recipe: Recipe, seed: number, opening: readonly Vector[] = []): Trial {
  const built = caseOf(recipe, `design ${seed}${recipe.unknowns ? ', with unknowns' : ''}`);
  const job = jobOf({ ...built, vectors: [...opening, ...built.vectors] }, 0);
  return { recipe, seed, job, wanted: traceOf(job, job.netlist) };
}

function demand({ job, wanted }: Trial, name: string, got: Trace, twoState = false): void {
  const [fault] = firstDisagreement(job, { name, twoState }, wanted, got);
  if (fault) throw new Error(fault);
}

/**
 * The interpreter follows each value that a partly unknown index can have, and arithmetic on that index cannot. Yosys
 * JSON spells a dynamic write with such arithmetic, so there a design with unknowns may show more `x`, but never the opposite value.
 */
function allowingUnknowns(trial: Trial, got: Trace): Trial {
  if (!trial.recipe.unknowns) return trial;
  const wanted = trial.wanted.map((ports, vector) =>
    ports.map((digits, port) => digits.replace(/./g, (digit, at) => (got[vector][port][at] === 'x' ? 'x' : digit))),
  );
  return { ...trial, wanted };
}

/**
 * Runs the pipeline, or just `passes` within it, and checks the design whenever a pass has changed a module.
 * Returns the result.
 */
export function compareEachPass(trial: Trial, passes?: readonly Pass[]): RtlNetlist {
  const { job } = trial;
  const top = copyDesign(job.netlist);
  const options = { ...job.options, passes };
  const observer: Observer = (pass, netlist, run) => {
    if (!run()) return false;
    netlist.validate();
    demand(trial, `after ${pass.name}`, traceOf(job, top));
    return true;
  };
  runPasses(top, options, new Reporter(options), observer);
  return top;
}

/** Yosys takes no white space in a name, so ports may come back respelled. */
function traceByPosition(job: Job, netlist: RtlNetlist, options?: SimulatorOptions): Trace {
  const [before, after] = [job.netlist, netlist].map(({ ports }) => ports.filter(({ width }) => width > 0));
  const ports = new Map(before.map(({ name }, at) => [name, after[at]]));
  const renamed = (values: Values): Values =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [ports.get(name)?.name, value]));
  const moves = job.moves.map((move) => ({ ...move, instants: move.instants.map(renamed) }));
  return traceOf({ ...job, moves, outputs: after.filter(({ direction }) => direction !== 'input') }, netlist, options);
}

export async function inFolder<T>(action: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-random-'));
  try {
    return await action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Throws at the first difference after a pass, on the wasm engine, or after a round trip through either JSON. */
export async function compareInProcess(trial: Trial): Promise<void> {
  const { job, recipe } = trial;
  const wasm = { engine: 'wasm' } as const;
  const result = compareEachPass(trial);
  demand(trial, 'the wasm engine', traceOf(job, job.netlist, wasm), true);
  demand(trial, 'the result on the wasm engine', traceOf(job, result, wasm), true);
  await inFolder(async (folder) => {
    const readBack = (backend: string): Promise<RtlNetlist> => {
      const file = join(folder, 'design.json');
      writeFileSync(file, emit(result, backend, { ...job.options, optimize: false }).text);
      return readDesign(file);
    };
    demand(trial, 'read back from rtlc JSON', traceOf(job, await readBack('json')));
    if (recipe.pulls) return;
    const imported = await readBack('yosys-json');
    const got = traceByPosition(job, imported);
    demand(allowingUnknowns(trial, got), 'read back from Yosys JSON', got);
    // Only an imported design has all its choices as muxes, which the optimiser raises to statements.
    const raised = optimize(imported, { ...job.options, optimize: true });
    const name = 'read back from Yosys JSON and optimised';
    const engine = recipe.unknowns ? wasm : undefined;
    demand(trial, name, traceByPosition(job, raised, engine), recipe.unknowns);
  });
}

const anything = (ports: readonly string[]): string[] => ports.map((digits) => 'x'.repeat(digits.length));

/** Whether rtlc says that a simulation of the HDL may differ, for a design that the generator lets race. */
function warnsOfRace({ recipe, job }: Trial, runner: Runner): boolean {
  if (!recipe.crossing) return false;
  const lints = { ...job.options?.lints, warnings: 'warn' } as const;
  const { diagnostics } = emit(job.netlist, runner.tools.includes('ghdl') ? 'vhdl' : 'verilog', {
    ...job.options,
    lints,
  });
  return diagnostics.some(({ code }) => code === 'derived-clock' || code === 'simulation-race');
}

function variantsFor(runner: Runner, trial: Trial): Trial[] {
  const { recipe, seed } = trial;
  if (warnsOfRace(trial, runner)) return [{ ...trial, wanted: trial.wanted.map(anything) }];
  if (runner.twoState) {
    // Verilator sees no event in a reset that is active from time 0, so it is compared once both levels have come.
    const pulsed = trialOf(recipe, seed, [{ set: { rst: 1, preset: 1 } }, { set: { rst: 0, preset: 0 } }]);
    return [{ ...pulsed, wanted: pulsed.wanted.with(0, anything(pulsed.wanted[0])) }];
  }
  if (!recipe.unknowns) return [trial];
  // Icarus and GHDL each make their own choice on an unknown address, index or subject. So a design with unknowns
  // only has to run there, and the values are compared on the same recipe without unknowns.
  return [trialOf({ ...recipe, unknowns: false }, seed), { ...trial, wanted: trial.wanted.map(anything) }];
}

async function faultsInBatch(runner: Runner, trials: readonly Trial[]): Promise<[seed: number, fault: string][]> {
  const jobs = trials.map(({ job }, at) => ({ ...job, stem: `design${at}` }));
  try {
    const traces = await inFolder((folder) => runner.run(jobs, folder));
    return trials.flatMap(({ job, seed, wanted }, at) => {
      const [fault] = firstDisagreement(job, runner, wanted, traces[at]);
      return fault ? [[seed, fault]] : [];
    });
  } catch (error) {
    // If the tool refuses one design, the whole batch fails. Halve the batch to find that design.
    if (trials.length === 1) return [[trials[0].seed, `${jobs[0].name}: ${runner.name}: ${error}`]];
    const half = trials.length >> 1;
    const faults = [
      ...(await faultsInBatch(runner, trials.slice(0, half))),
      ...(await faultsInBatch(runner, trials.slice(half))),
    ];
    if (faults.length === 0) throw error;
    return faults;
  }
}

/** Runs all designs in one run of a tool, and returns the fault of each that has one, by its seed. */
export async function faultsInTool(runner: Runner, trials: readonly Trial[]): Promise<Map<number, string>> {
  const variants = trials.flatMap((trial) => variantsFor(runner, trial));
  return new Map(await faultsInBatch(runner, variants));
}
