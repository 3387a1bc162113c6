/** Measures how the time and memory of each stage grow when a design is ten times as large. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emit } from 'rtlc';
import { alternate, type Cost, figure, medianCost, printTable, scriptPath, weigh } from './measure.js';
import { importedFile, shapes, stages } from './shapes.js';

/** For each stage, its cost at a tenth of the shape's size and at all of it. */
function costsOf(name: string, folder: string, rounds: number): Cost[][] {
  const { size, build } = shapes[name];
  const sizes = [size / 10, size];
  for (const each of sizes)
    writeFileSync(join(folder, importedFile(each)), emit(build(each), 'yosys-json', { optimize: false }).text);
  return stages.map((stage) => {
    const jobs = sizes.map((each) => (): Cost => {
      const { output, megabytes } = weigh(process.execPath, [scriptPath('scale'), name, String(each), stage], folder);
      return { seconds: Number(output), megabytes };
    });
    return alternate(rounds, jobs).map(medianCost);
  });
}

export function benchScaling(only: string | undefined, folder: string, rounds: number): void {
  const names = Object.keys(shapes).filter((name) => name === (only ?? name));
  const costs = names.map((name) => costsOf(name, folder, rounds));
  for (const unit of ['seconds', 'megabytes'] as const) {
    const rows = names.map((name, at) => [
      `${name} ${figure(shapes[name].size)}`,
      ...costs[at].map(([small, large]) => `${figure(large[unit])} (${(large[unit] / small[unit]).toFixed(1)})`),
    ]);
    printTable(`In ${unit}, and in brackets the ratio to a tenth of the size.`, ['Design', ...stages], rows);
  }
}
