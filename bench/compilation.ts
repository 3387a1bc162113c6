/** Compares the time and memory of `rtlc opt` and of the builder with those of Yosys. Each job is a whole process. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import chain, { chainSource, chainStimulus, chainWorkload } from './chain.js';
import { alternate, type Cost, figure, medianCost, printTable, rtlcPath, run, scriptPath, weigh } from './measure.js';
import { checkAgreement, icarus, type Job } from './peers.js';
import { netlistOf, type Workload, writeDesign } from './workloads.js';

const node = process.execPath;
const checkedCycles = 2000;
const checked = 'Icarus found all results to match the source.';
const heads = ['Job', 'rtlc, s', 'MB', 'Yosys, s', 'MB', 'Yosys ÷ rtlc', 'rtlc ÷ JSON.parse'];

export function costRow(job: string, ours: Cost, peer: Cost): string[] {
  const figures = [ours.seconds, ours.megabytes, peer.seconds, peer.megabytes, peer.seconds / ours.seconds];
  return [job, ...figures.map(figure)];
}

function rowOf(job: string, ours: Cost, peer: Cost, parse?: Cost): string[] {
  return [...costRow(job, ours, peer), parse ? figure(ours.seconds / parse.seconds) : ''];
}

/** The jobs that turn `design.json` into `ours.v` and `peer.v`, and one that only parses it. */
function optimisers(folder: string, optimise: string): (() => Cost)[] {
  return [
    () => weigh(node, [rtlcPath, 'opt', 'design.json', '-o', 'ours.v'], folder),
    () => weigh('yosys', ['-q', '-p', `read_json design.json; ${optimise}; write_verilog peer.v`], folder),
    () => weigh(node, ['-e', "JSON.parse(fs.readFileSync('design.json', 'utf8'))"], folder),
  ];
}

/** Throws unless each result ends in the state of the source, in Icarus. */
export function checkResults(source: Job, results: readonly string[]): void {
  const expected = icarus(source).run(checkedCycles).state;
  for (const file of results)
    checkAgreement(`the source and ${file}`, expected, icarus({ ...source, files: [file] }).run(checkedCycles).state);
}

function chainRows(length: number, folder: string, rounds: number): string[][] {
  writeFileSync(join(folder, 'source.v'), chainSource(length));
  run('yosys', ['-q', '-p', 'read_verilog source.v; proc; write_json design.json'], folder);
  const generate = (): Cost => weigh(node, [scriptPath('generate'), String(length), 'built.v'], folder);
  const [ours, peer, parse, built] = alternate(rounds, [...optimisers(folder, 'opt'), generate]).map(medianCost);
  const job = { workload: chainWorkload, netlist: chain({ length: 1 }), folder, everyCycle: chainStimulus };
  checkResults({ ...job, files: ['source.v'] }, ['ours.v', 'peer.v', 'built.v']);
  return [
    rowOf(`chain ${figure(length)} from JSON`, ours, peer, parse),
    rowOf(`chain ${figure(length)} from TypeScript`, built, peer),
  ];
}

export function benchCompilation(lengths: readonly number[], folder: string, rounds: number): void {
  const title = `To optimised Verilog, against Yosys's \`read_json; opt; write_verilog\`. ${checked}`;
  printTable(
    title,
    heads,
    lengths.flatMap((length) => chainRows(length, folder, rounds)),
  );
}

/** The user's own Verilog, from the JSON that Yosys makes of it. */
export async function benchGiven(workload: Workload, folder: string, rounds: number): Promise<void> {
  const { name, files = [] } = workload;
  writeDesign(workload, folder);
  const [ours, peer, parse] = alternate(rounds, optimisers(folder, 'opt -full')).map(medianCost);
  checkResults({ workload, netlist: await netlistOf(workload), files, folder }, ['ours.v', 'peer.v']);
  printTable(`To optimised Verilog, against Yosys's \`opt -full\`. ${checked}`, heads, [
    rowOf(name, ours, peer, parse),
  ]);
}

export function benchStartUp(folder: string, rounds: number): void {
  writeFileSync(join(folder, 'small.v'), chainSource(2));
  run('yosys', ['-q', '-p', 'read_verilog small.v; proc; write_json small.json'], folder);
  const jobs = {
    'node -e 0': ['-e', '0'],
    'rtlc --help': [rtlcPath, '--help'],
    'rtlc opt, chain 2': [rtlcPath, 'opt', 'small.json'],
    'rtlc opt, chain 2 from Verilog': [rtlcPath, 'opt', 'small.v'],
  };
  const costs = alternate(
    rounds * 7,
    Object.values(jobs).map((args) => () => weigh(node, args, folder)),
  ).map(medianCost);
  const rows = Object.keys(jobs).map((name, at) => [
    name,
    figure(costs[at].seconds * 1000),
    figure(costs[at].seconds / costs[0].seconds),
  ]);
  printTable('Start-up.', ['Command', 'ms', 'Ratio'], rows);
}
