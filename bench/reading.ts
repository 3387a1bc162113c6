/** Compares `rtlc opt` with Yosys on Verilog sources. Each job is a whole process that ends with optimised Verilog. */

import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDesign } from 'rtlc';
import { chainSource, chainStimulus, chainWorkload } from './chain.js';
import { checkResults, costRow } from './compilation.js';
import { alternate, type Cost, figure, medianCost, printTable, rtlcPath, weigh } from './measure.js';
import { type Workload, yosysElaboration } from './workloads.js';

const ramSource = (words: number): string => `module ram (
  input clk, input write, input [${Math.log2(words) - 1}:0] address, input [31:0] d, output reg [31:0] q
);
  reg [31:0] contents [0:${words - 1}];
  integer index;
  initial for (index = 0; index < ${words}; index = index + 1) contents[index] = 0;
  always @(posedge clk) begin
    if (write) contents[address] <= d;
    q <= contents[address];
  end
endmodule
`;

/** `y` as one expression of this many terms. */
function termsSource(count: number): string {
  const terms = Array.from({ length: count }, (_, at) => (at % 2 ? '+ b' : '- a'));
  return `module terms (input [31:0] a, b, output [31:0] y);\n  assign y = a ${terms.join(' ')};\nendmodule\n`;
}

function armsSource(count: number): string {
  const arms = Array.from({ length: count }, (_, at) => `if (a < ${at * 3}) y = b ^ ${at};\n    else`);
  return `module arms (input [31:0] a, b, output reg [31:0] y);\n  always @* ${arms.join(' ')} y = 0;\nendmodule\n`;
}

async function rowFor(workload: Workload, folder: string, rounds: number, everyCycle?: string): Promise<string[]> {
  const { name, files = [], top = '' } = workload;
  const script = yosysElaboration(workload);
  const [ours, peer] = alternate<Cost>(rounds, [
    () =>
      weigh(process.execPath, [rtlcPath, 'opt', '--reader', 'rtlc', '--top', top, '-o', 'ours.v', ...files], folder),
    () => weigh('yosys', ['-q', '-p', `${script}; opt -full; write_verilog peer.v`, ...files], folder),
  ]).map(medianCost);
  const netlist = await readDesign(files, { top, reader: 'rtlc' });
  const isReadable =
    spawnSync('iverilog', ['-g2012', '-grelative-include', '-t', 'null', '-s', top, ...files]).status === 0;
  if (!isReadable) console.log(`Icarus cannot read the source of ${name}, so Yosys's result stands in for it.`);
  checkResults({ workload, netlist, files: isReadable ? files : ['peer.v'], folder, everyCycle }, ['ours.v']);
  return costRow(name, ours, peer);
}

function printRows(rows: readonly string[][]): void {
  printTable(
    "From Verilog to optimised Verilog, against Yosys's `read_verilog; proc; opt -full; write_verilog`. Icarus found rtlc's results to match the source.",
    ['Job', 'rtlc, s', 'MB', 'Yosys, s', 'MB', 'Yosys ÷ rtlc'],
    rows,
  );
}

/** The reader alone, on text that grows in one way. */
function printGrowth(folder: string, rounds: number): void {
  const shapes = [
    { name: 'else-if arms', size: 10_000, source: armsSource },
    { name: 'terms', size: 100_000, source: termsSource },
  ];
  const program = "(await import(process.argv[1])).readVerilog(fs.readFileSync(process.argv[2], 'utf8'))";
  const rows = shapes.map(({ name, size, source }) => {
    const jobs = [size / 10, size, size * 10].map((each) => {
      writeFileSync(join(folder, `${each}.v`), source(each));
      const args = ['--input-type=module', '-e', `import fs from 'node:fs'; ${program}`, import.meta.resolve('rtlc')];
      return () => weigh(process.execPath, [...args, `${each}.v`], folder);
    });
    const costs = alternate(rounds, jobs).map(medianCost);
    return [
      `${figure(size)} ${name}`,
      ...costs.map((cost) => `${figure(cost.seconds)} s, ${figure(cost.megabytes)} MB`),
    ];
  });
  printTable('A process that only reads.', ['Text', 'A tenth of it', 'That size', 'Ten times as much'], rows);
}

export async function benchReading(chosen: (name: string) => boolean, folder: string, rounds: number): Promise<void> {
  const designs = [
    { ...chainWorkload, name: 'chain 1000', top: 'chain', text: chainSource(1000), everyCycle: chainStimulus },
    {
      name: 'cleared RAM 8192',
      top: 'ram',
      clock: 'clk',
      held: {},
      text: ramSource(8192),
      everyCycle: 'write = cycle % 3 == 0; address = cycle * 7 % 64; d = q + cycle;',
    },
  ];
  const rows: string[][] = [];
  for (const { text, everyCycle, ...workload } of designs.filter(({ name }) => chosen(name))) {
    const file = join(folder, 'source.v');
    writeFileSync(file, text);
    rows.push(await rowFor({ ...workload, files: [file] }, folder, rounds, everyCycle));
  }
  if (rows.length > 0) printRows(rows);
  if (chosen('growth')) printGrowth(folder, rounds);
}

export async function benchReadingGiven(workload: Workload, folder: string, rounds: number): Promise<void> {
  printRows([await rowFor(workload, folder, rounds)]);
}
