/** Value change dumps, as in IEEE 1364-2005, section 18. */

import type { Probe, Scope } from '../../flat/hierarchy.js';
import { checkOptions } from '../../ir/builder/declare.js';
import { appendTo } from '../../ir/support/collections.js';
import { failAt } from '../../ir/support/diagnostics.js';
import type { Levels, Monitor } from '../engine.js';
import { formatLevels } from '../levels.js';
import { authoredProbes, namedProbes, type TraceSource } from './recorder.js';

export interface VcdOptions {
  /** The signals to write, by name or dotted path. By default, all that an author named. */
  readonly signals?: readonly string[];
  /** How long one unit of time is: 1, 10 or 100 of `s`, `ms`, `us`, `ns`, `ps` or `fs`. The default is `'1ns'`. */
  readonly timescale?: string;
}

const chunkLength = 2 ** 16;

/** Printable ASCII from `%` on, so that no code can look like a keyword or a time. */
function codeOf(index: number): string {
  const first = 37;
  const count = 90;
  let code = '';
  for (let rest = index; rest >= 0; rest = Math.floor(rest / count) - 1) {
    code += String.fromCharCode(first + (rest % count));
  }
  return code;
}

/** Readers split names at spaces, dots and brackets, and end a section at `$end`. Plain names keep their spelling. */
function spellings(names: readonly string[]): string[] {
  const plain = names.map((name) => name.replace(/\W/gu, '_').replace(/^(?=\d|$)/, '_'));
  const reserved = new Set(names.filter((name, index) => name === plain[index]));
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  return plain.map((base, index) => {
    let spelling = base;
    while (taken.has(spelling) || (reserved.has(spelling) && spelling !== names[index])) {
      const count = (counts.get(base) ?? 0) + 1;
      counts.set(base, count);
      spelling = `${base}_${count}`;
    }
    taken.add(spelling);
    return spelling;
  });
}

/** The declarations of the probes, within those scopes that lead to one. */
function* declarations(top: Scope, probes: readonly Probe[]): Generator<string> {
  const members = new Map<Scope, number[]>();
  const shown = new Set<Scope>();
  for (const [index, { scope }] of probes.entries()) {
    appendTo(members, scope, index);
    for (let at: Scope | undefined = scope; at && !shown.has(at); at = at.site?.parent) shown.add(at);
  }
  const pending: ({ scope: Scope; name: string } | 'end')[] = [{ scope: top, name: spellings([top.netlist.name])[0] }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next === 'end') {
      yield '$upscope $end\n';
      continue;
    }
    const own = members.get(next.scope) ?? [];
    const children = [...next.scope.children].filter(([, child]) => shown.has(child));
    const names = spellings([...own.map((index) => probes[index].signal.name), ...children.map(([{ name }]) => name)]);
    yield `$scope module ${next.name} $end\n`;
    for (const [position, index] of own.entries()) {
      const { signal } = probes[index];
      const kind = signal.isRegister() ? 'reg' : 'wire';
      const range = signal.width > 1 ? ` [${signal.width - 1}:0]` : '';
      yield `$var ${kind} ${signal.width} ${codeOf(index)} ${names[position]}${range} $end\n`;
    }
    pending.push('end');
    for (let at = children.length - 1; at >= 0; at--)
      pending.push({ scope: children[at][1], name: names[own.length + at] });
  }
}

/** Writes a VCD as the simulation runs, in chunks of about 64 KiB. The same run gives the same bytes. */
export class VcdWriter {
  readonly #write: (text: string) => void;
  readonly #monitor: Monitor;
  readonly #widths: readonly number[];
  /** What follows the digits of each probe's value. */
  readonly #endings: readonly string[];
  #buffer = '';
  #time: number | undefined;
  #stamped: number | undefined;
  #closed = false;

  /** @internal */
  constructor(source: TraceSource, write: (text: string) => void, options: VcdOptions = {}) {
    checkOptions(options, ['signals', 'timescale']);
    const { signals, timescale = '1ns' } = options;
    if (typeof write !== 'function') failAt([], 'simulation', 'a VCD needs a function that writes its text');
    if (!/^10{0,2} ?[munpf]?s$/.test(timescale)) {
      failAt([], 'simulation', `\`${timescale}\` is no time scale`, 'write 1, 10 or 100 and a unit, as in `10ps`');
    }
    const probes = signals === undefined ? authoredProbes(source) : namedProbes(source, signals);
    this.#write = write;
    this.#monitor = source.engine.monitor(probes);
    this.#widths = probes.map(({ signal }) => signal.width);
    this.#endings = this.#widths.map((width, index) => `${width > 1 ? ' ' : ''}${codeOf(index)}\n`);
    this.#add(`$version rtlc $end\n$timescale ${timescale} $end\n`);
    for (const line of declarations(source.scopes[0], probes)) this.#add(line);
    this.#add('$enddefinitions $end\n');
  }

  /** @internal */
  sample(time: number): void {
    if (this.#closed) return;
    const first = this.#time === undefined;
    this.#time = time;
    if (first) {
      this.#stamp();
      this.#add('$dumpvars\n');
    }
    this.#monitor(this.#change);
    if (first) this.#add('$end\n');
  }

  /** Writes what is still held back, and stops recording. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#stamp();
    this.#flush();
  }

  readonly #change = (index: number, levels: Levels): void => {
    const width = this.#widths[index];
    // Readers extend a short vector with zeros, unless it starts with `x` or `z`.
    const digits = levels.unknown === 0n ? levels.value.toString(2) : formatLevels(levels, width);
    this.#stamp();
    this.#add((width > 1 ? 'b' : '') + digits + this.#endings[index]);
  };

  #stamp(): void {
    if (this.#stamped === this.#time) return;
    this.#stamped = this.#time;
    this.#add(`#${this.#time}\n`);
  }

  #add(text: string): void {
    this.#buffer += text;
    if (this.#buffer.length >= chunkLength) this.#flush();
  }

  #flush(): void {
    const text = this.#buffer;
    this.#buffer = '';
    if (text !== '') this.#write(text);
  }
}
