/**
 * The files that test benches read and write. A stimulus has one word of binary digits for each instant: a 1 if the
 * outputs are to be sampled after it, then each input. An `inout` has its enables and then its value, since two-state
 * tools cannot read a `z`. The results have one line for each sample, with the outputs side by side.
 */

import type { RtlSignal } from '../../../index.js';
import { formatLevels, levelsOf } from '../../../sim/levels.js';
import type { Job, Trace, Values } from './jobs.js';

/** A job whose design and stimulus have been written, as `STEM.EXTENSION` and `STEM.txt`. */
export interface Placed {
  readonly job: Job;
  readonly top: string;
  readonly instants: number;
}

export function fieldWidth({ direction, width }: RtlSignal): number {
  return direction === 'inout' ? 2 * width : width;
}

export function wordWidth({ inputs }: Job): number {
  return inputs.reduce((sum, port) => sum + fieldWidth(port), 1);
}

export function sampleWidth({ outputs }: Job): number {
  return outputs.reduce((sum, { width }) => sum + width, 0);
}

export function stimulusOf({ inputs, moves }: Job): string[] {
  const ports = new Map(inputs.map((port) => [port.name, port]));
  const fields = new Map(inputs.map((port) => [port.name, '0'.repeat(fieldWidth(port))]));
  const instants: string[] = [];
  const sampled = new Set<number>();
  const apply = (values: Values): void => {
    for (const [name, value] of Object.entries(values)) {
      const port = ports.get(name);
      if (!port) continue;
      const digits = formatLevels(levelsOf(value, port), port.width);
      const enables = port.direction === 'inout' ? digits.replace(/./g, (digit) => (digit === 'z' ? '0' : '1')) : '';
      fields.set(name, enables + digits.replaceAll('z', '0'));
    }
    instants.push([...fields.values()].join(''));
  };
  for (const move of moves) {
    const { clock, cycles } = move;
    const start = instants.length;
    move.instants.forEach(apply);
    if (clock && cycles > 0) {
      if (fields.get(clock) !== '0') apply({ [clock]: 0 });
      for (let edge = 1; edge <= 2 * cycles; edge++) apply({ [clock]: edge % 2 });
    }
    if (instants.length === start) apply({});
    sampled.add(instants.length - 1);
  }
  return instants.map((instant, at) => Number(sampled.has(at)) + instant);
}

/** Cuts the results of a whole run into a trace for each job. */
export function tracesIn(results: string, jobs: readonly Job[]): Trace[] {
  const lines = results.toLowerCase().split(/\r?\n/).slice(0, -1);
  return jobs.map(({ outputs, vectors }) =>
    lines.splice(0, vectors.length).map((line) => {
      let end = 0;
      return outputs.map(({ width }) => {
        end += width;
        return line.slice(end - width, end);
      });
    }),
  );
}
