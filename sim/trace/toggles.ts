import { nameOf, type Probe } from '../../flat/hierarchy.js';
import type { Levels, Monitor } from '../engine.js';
import { authoredProbes, type TraceSource } from './recorder.js';

function countOnes(bits: bigint): number {
  return bits.toString(2).replaceAll('0', '').length;
}

/**
 * Counts how often bits go from 0 to 1 or from 1 to 0 between settled states. Changes to or from `x` or `z` do not
 * count.
 */
export class Toggles {
  readonly #probes: readonly Probe[];
  readonly #monitor: Monitor;
  readonly #previous: (Levels | undefined)[] = [];
  readonly #counts: Float64Array;

  /** @internal */
  constructor(source: TraceSource) {
    this.#probes = authoredProbes(source);
    this.#monitor = source.engine.monitor(this.#probes);
    this.#counts = new Float64Array(this.#probes.length);
  }

  /** @internal */
  sample(_time: number): void {
    this.#monitor((index, now) => {
      const before = this.#previous[index];
      if (before) this.#counts[index] += countOnes((before.value ^ now.value) & ~(before.unknown | now.unknown));
      this.#previous[index] = now;
    });
  }

  /** The toggles so far of every signal that an author named, summed over its bits, by dotted path. */
  counts(): Map<string, number> {
    return new Map(this.#probes.map((probe, index) => [nameOf(probe), this.#counts[index]]));
  }
}
