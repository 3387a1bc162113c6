/** Compares the speed of rtlc's two simulator engines with that of Verilator and Icarus. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emit } from 'rtlc';
import { alternate, figure, geometricMean, median, printTable, run, scriptPath } from './measure.js';
import { checkAgreement, icarus, type Outcome, verilator } from './peers.js';
import { netlistOf, type Workload } from './workloads.js';

/** The fast simulators run for about this long. The time until V8 has optimised the code is then a small part of a run. */
const secondsPerRun = 2;

function ours(workload: Workload, engine: string, cycles: number): Outcome & { readonly firstCycle: number } {
  const [seconds, state, firstCycle] = run(process.execPath, [
    scriptPath('simulate'),
    JSON.stringify(workload),
    engine,
    String(cycles),
  ]).output.split(' ');
  return { seconds: Number(seconds), state, firstCycle: Number(firstCycle) };
}

async function compare(workload: Workload, parent: string, rounds: number): Promise<{ ratio: number; row: string[] }> {
  const folder = mkdtempSync(join(parent, 'simulation-'));
  const netlist = await netlistOf(workload);
  if (!workload.files) writeFileSync(join(folder, 'design.v'), emit(netlist, 'verilog').text);
  const job = { workload, netlist, folder, files: workload.files ?? ['design.v'] };
  const compiled = verilator(job);
  const interpreted = icarus(job);
  const many = Math.ceil((secondsPerRun * 100_000) / compiled.run(100_000).seconds);
  const few = Math.ceil(many / 2000);
  const wasm: ReturnType<typeof ours>[] = [];
  const timedWasm = (): Outcome => wasm[wasm.push(ours(workload, 'wasm', many)) - 1];
  const [, verilated, interpreter, vvp] = alternate<Outcome>(rounds, [
    timedWasm,
    () => compiled.run(many),
    () => ours(workload, 'interpreter', few),
    () => interpreted.run(few),
  ]);
  const short = compiled.run(few).state;
  for (const { state } of wasm)
    checkAgreement(`${workload.name}: the wasm engine and Verilator`, state, verilated[0].state);
  checkAgreement(`${workload.name}: the interpreter and Verilator`, interpreter[0].state, short);
  checkAgreement(`${workload.name}: Icarus and Verilator`, vvp[0].state, short);
  const rate = (outcomes: readonly Outcome[], cycles: number): number =>
    cycles / median(outcomes.map(({ seconds }) => seconds));
  const rates = [rate(wasm, many), rate(verilated, many), rate(interpreter, few), rate(vvp, few)];
  const ratio = rates[0] / rates[1];
  const firstCycle = median(wasm.map((each) => each.firstCycle));
  const figures = [...rates, ratio, firstCycle, compiled.buildSeconds, firstCycle / compiled.buildSeconds];
  return { ratio, row: [workload.name, ...figures.map(figure)] };
}

export async function benchSimulation(workloads: readonly Workload[], folder: string, rounds: number): Promise<void> {
  const results = [];
  for (const workload of workloads) results.push(await compare(workload, folder, rounds));
  const heads = [
    'Design',
    'wasm',
    'Verilator',
    'Interpreter',
    'Icarus',
    'wasm ÷ Verilator',
    'First cycle, s',
    'Verilator build, s',
    'Ratio',
  ];
  printTable(
    'Cycles per second. All four ended in the same state.',
    heads,
    results.map(({ row }) => row),
  );
  console.log(`\nGeometric mean of wasm ÷ Verilator: ${figure(geometricMean(results.map(({ ratio }) => ratio)))}`);
}
