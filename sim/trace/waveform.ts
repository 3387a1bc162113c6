/**
 * A waveform as text, with a column for each time at which the simulator settled:
 *
 *     time  0     10    20
 *     clk   ___‾‾‾___‾‾‾___
 *     q     |0 |1    |2
 */

import { nameOf } from '../../flat/hierarchy.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Levels, Monitor } from '../engine.js';
import { displayText, displayValue } from './display.js';
import { namedProbes, type TraceSource } from './recorder.js';

const lineLength = 100;
const columnWidth = 3;
const strokes: Readonly<Record<string, string>> = { 0: '_', 1: '‾', x: 'x', z: 'z' };

interface Track {
  readonly name: string;
  readonly signal: RtlSignal;
  /** Whether it is drawn as a line, and not as a row of values. */
  readonly line: boolean;
  readonly stimulus: boolean;
}

interface Column {
  readonly time: number;
  /** New values, by the index of their track. */
  readonly changes: Map<number, string>;
}

/** As many columns as fit side by side. */
class Page {
  ruler = '';
  readonly rows: string[];
  /** Where the next column can start. */
  #end = 0;
  #count = 0;

  /** `values` has the latest value of each track, and passes from page to page. */
  constructor(
    readonly tracks: readonly Track[],
    readonly values: string[],
    readonly room: number,
  ) {
    this.rows = tracks.map(() => '');
  }

  /** Adds a column, unless the page is full. A column starts late rather than cut the value before it short. */
  add({ time, changes }: Column): boolean {
    const { tracks, values, rows } = this;
    const first = this.#count === 0;
    const labels = new Map<number, string>();
    let start = this.#end;
    let width = columnWidth;
    for (const [index, { line }] of tracks.entries()) {
      const value = changes.get(index) ?? values[index];
      if (line || (!first && value === values[index])) continue;
      labels.set(index, `|${value}`);
      start = Math.max(start, rows[index].length);
      width = Math.max(width, value.length + 1);
    }
    if (!first && start + width > this.room) return false;
    for (const [index, { line }] of tracks.entries()) {
      const value = changes.get(index) ?? values[index];
      if (line) rows[index] = rows[index].padEnd(start, strokes[values[index]]) + strokes[value].repeat(columnWidth);
      else if (labels.has(index)) rows[index] = rows[index].padEnd(start) + labels.get(index);
      values[index] = value;
    }
    if (first || (this.#count % 2 === 0 && this.ruler.length < start)) this.ruler = this.ruler.padEnd(start) + time;
    this.#end = start + columnWidth;
    this.#count++;
    return true;
  }
}

/** Records signals, and draws them for a terminal or an inline snapshot. It keeps every change in memory. */
export class Waveform {
  readonly #tracks: readonly Track[];
  readonly #monitor: Monitor;
  readonly #columns: Column[] = [];
  /** The inputs that were changed in the last column. */
  readonly #driven = new Set<number>();

  /** @internal */
  constructor(source: TraceSource, names?: readonly string[]) {
    const [top] = source.scopes;
    const ports = top.netlist.ports.filter(({ width }) => width > 0).map((signal) => ({ scope: top, signal }));
    const probes = names === undefined ? ports : namedProbes(source, names);
    this.#monitor = source.engine.monitor(probes);
    this.#tracks = probes.map(({ scope, signal }) => ({
      name: displayText(nameOf({ scope, signal })),
      signal,
      line: signal.width === 1 && !signal.type.signed && !signal.declaration.symbols,
      stimulus: scope === top && signal.direction === 'input',
    }));
  }

  /** @internal */
  sample(time: number): void {
    const changes = new Map<number, string>();
    this.#monitor((index: number, levels: Levels) => {
      changes.set(index, displayValue(levels, this.#tracks[index].signal));
    });
    const last = this.#columns.at(-1);
    const driven = last ? [...changes.keys()].filter((index) => this.#tracks[index].stimulus) : [];
    // An input that is set twice at one time, such as a clock driven by hand, would otherwise hide its first value.
    if (last?.time === time && !driven.some((index) => this.#driven.has(index))) {
      for (const [index, value] of changes) last.changes.set(index, value);
    } else {
      this.#columns.push({ time, changes });
      this.#driven.clear();
    }
    for (const index of driven) this.#driven.add(index);
  }

  /** All that was recorded so far, wrapped at 100 characters. */
  toString(): string {
    const names = ['time', ...this.#tracks.map(({ name }) => name)];
    const margin = names.reduce((widest, { length }) => Math.max(widest, length), 0) + 2;
    const values: string[] = [];
    const pages: Page[] = [];
    for (const column of this.#columns) {
      if (pages.at(-1)?.add(column)) continue;
      const page = new Page(this.#tracks, values, Math.max(lineLength - margin, lineLength / 2));
      page.add(column);
      pages.push(page);
    }
    const draw = ({ ruler, rows }: Page): string =>
      [ruler, ...rows].map((row, index) => names[index].padEnd(margin) + row).join('\n');
    return pages.map(draw).join('\n\n');
  }
}
