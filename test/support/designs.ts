import { type Options, RtlNetlist, type RtlSignal } from '../../index.js';
import { type Case, randomVectors, type Vector } from './differential.js';

/** A netlist with an output for each signal that `build` returns. */
export function design(name: string, build: (m: RtlNetlist) => Record<string, RtlSignal> | undefined): RtlNetlist {
  const m = new RtlNetlist(name);
  for (const [port, value] of Object.entries(build(m) ?? {})) m.output(port, value.type).assign(value);
  return m;
}

/** The vectors with their right values, then random ones, with and without the optimiser. */
export function casesOf(
  netlist: RtlNetlist,
  vectors: readonly Vector[] = [],
  options: Options = {},
  random = 60,
): Case[] {
  const all = [...vectors, ...randomVectors(netlist, random, 1)];
  return [true, false].map((optimize) => {
    return {
      name: `${netlist.name}${optimize ? '' : ' -O0'}`,
      netlist,
      vectors: all,
      options: { ...options, optimize },
    };
  });
}
