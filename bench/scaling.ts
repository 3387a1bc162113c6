/** What ten times the size costs. */
import { alternate, figure, median, medianCost, printTable, scriptPath, weigh } from './measure.js';
import { shapes, stages } from './shapes.js';

function rowOf(name: string, size: number, rounds: number): string[] {
  const jobs = [size / 10, size].map(
    (each) => () => weigh(process.execPath, [scriptPath('scale'), name, String(each)]),
  );
  const [small, large] = alternate(rounds, jobs).map((runs) => ({
    times: stages.map((_, at) => median(runs.map(({ output }) => Number(output.split('\n')[at])))),
    megabytes: medianCost(runs).megabytes,
  }));
  const cell = (value: number, before: number): string => `${figure(value)} (${(value / before).toFixed(1)})`;
  return [
    `${name} ${figure(size)}`,
    ...large.times.map((time, at) => cell(time, small.times[at])),
    cell(large.megabytes, small.megabytes),
  ];
}

export function benchScaling(only: string | undefined, rounds: number): void {
  const rows = Object.entries(shapes).flatMap(([name, { size }]) =>
    name === (only ?? name) ? [rowOf(name, size, rounds)] : [],
  );
  printTable(
    'Seconds, and in brackets their ratio to those at a tenth of the size.',
    ['Design', ...stages, 'MB'],
    rows,
  );
}
