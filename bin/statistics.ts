/** `--stats`: prints the size of each module before and after the passes, and what each pass did. */
import { designOf } from '../ir/design/design.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { type Size, sizeOf } from '../passes/analysis/size.js';
import type { Pass } from '../passes/pass.js';
import type { Observer } from '../passes/pipeline.js';
import { harmless } from './render.js';
import { renderTable } from './table.js';

const columns: readonly (readonly [keyof Size, string])[] = [
  ['operators', 'operators'],
  ['registerBits', 'register bits'],
  ['memoryBits', 'memory bits'],
  ['instances', 'instances'],
  ['statements', 'statements'],
];

type Sizes = ReadonlyMap<RtlNetlist, Size>;

function sizesUnder(top: RtlNetlist): Sizes {
  return new Map(designOf(top).modules.map((module) => [module, sizeOf(module)]));
}

function moduleTable(before: Sizes, after: Sizes): string {
  const row = (label: string, modules: readonly RtlNetlist[]): string[] => {
    const sum = (sizes: Sizes, key: keyof Size): number =>
      modules.reduce((total, module) => total + (sizes.get(module)?.[key] ?? 0), 0);
    return [label, ...columns.map(([key]) => `${sum(before, key)} -> ${sum(after, key)}`)];
  };
  const modules = [...new Set([...before.keys(), ...after.keys()])];
  const rows = modules.map((module) => row(harmless(module.name) + (after.has(module) ? '' : ' (gone)'), [module]));
  if (modules.length > 1) rows.push(row('total', modules));
  return renderTable([['module', ...columns.map(([, heading]) => heading)], ...rows], 1);
}

export class Statistics {
  readonly #before: Sizes;
  readonly #work = new Map<Pass, { runs: number; changes: number; milliseconds: number }>();

  constructor(private readonly top: RtlNetlist) {
    this.#before = sizesUnder(top);
  }

  readonly observer: Observer = (pass, _netlist, run) => {
    const work = this.#work.get(pass) ?? { runs: 0, changes: 0, milliseconds: 0 };
    this.#work.set(pass, work);
    const start = performance.now();
    const changed = run();
    work.milliseconds += performance.now() - start;
    work.runs++;
    if (changed) work.changes++;
    return changed;
  };

  render(): string {
    const passes = [...this.#work].map(([{ name }, { runs, changes, milliseconds }]) => {
      return [name, String(runs), String(changes), `${milliseconds.toFixed(1)} ms`];
    });
    const passTable = renderTable([['pass', 'runs', 'changes', 'time'], ...passes], 1);
    return `${moduleTable(this.#before, sizesUnder(this.top))}\n${passTable}`;
  }
}
