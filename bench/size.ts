/** Compares the size and the readability of the result of `rtlc opt` with those of Yosys's `opt -full`. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printTable, rtlcPath, run } from './measure.js';
import { type Workload, writeDesign } from './workloads.js';

const toGates = 'flatten; dffunmap; pmuxtree; techmap; aigmap; opt_expr; opt_merge; opt_clean -purge';

/** The AND gates and flip-flops of a JSON netlist, after `optimise`. Memories stay cells, and are not counted. */
function gatesOf(file: string, optimise: string, folder: string): number {
  const script = `read_json ${file}; hierarchy -auto-top; ${optimise} ${toGates}; tee -o cells.txt stat`;
  run('yosys', ['-q', '-p', script], folder);
  const counts = readFileSync(join(folder, 'cells.txt'), 'utf8').matchAll(/^ +\$_(?:AND|\w*DFF)\w* +(\d+)$/gm);
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}

/** Declared names that are no word of the source. An escaped name, such as `\words[3]`, counts as its first word. */
function inventedNames(verilog: string, words: ReadonlySet<string>): number {
  const declarations = verilog.matchAll(/^\s*(?:wire|reg|function)\s+(?:signed\s+)?(?:\[[^\]]*\]\s*)?\\?([\w$]+)/gm);
  return [...declarations].filter(([, name]) => !words.has(name)).length;
}

export function benchSize(workload: Workload, folder: string): void {
  const { name, files = [], top = '' } = workload;
  // Memories are not counted, so Yosys must not make one of a `case`.
  writeDesign(workload, folder, '-norom');
  for (const output of ['ours.v', 'ours.yosys.json'])
    run(process.execPath, [rtlcPath, 'opt', '--reader', 'rtlc', '--top', top, '-o', output, ...files], folder);
  run('yosys', ['-q', '-p', 'read_json design.json; opt -full; write_verilog -noattr peer.v'], folder);
  const words = new Set(files.flatMap((file) => readFileSync(file, 'utf8').match(/[\w$]+/g) ?? []));
  const texts = ['ours.v', 'peer.v'].map((file) => readFileSync(join(folder, file), 'utf8'));
  const counts = [
    gatesOf('ours.yosys.json', '', folder),
    gatesOf('design.json', 'opt -full;', folder),
    ...texts.map((text) => text.trimEnd().split('\n').length),
    ...texts.map((text) => inventedNames(text, words)),
  ];
  printTable(
    "The result of `rtlc opt`, and that of Yosys's `opt -full`.",
    ['Design', 'Gates', "Yosys's", 'Lines', "Yosys's", 'Made-up names', "Yosys's"],
    [[name, ...counts.map((count) => count.toLocaleString('en-US'))]],
  );
}
