/** Runs of neighbouring bits in a vector. */
import { mask } from '../../../ir/core/bits.js';

export interface Run {
  readonly offset: number;
  readonly width: number;
}

export function endOf({ offset, width }: Run): number {
  return offset + width;
}

function rising<T extends Run>(runs: readonly T[]): T[] {
  return runs.toSorted((left, right) => left.offset - right.offset);
}

/** The same bits as the fewest runs, from the lowest up. */
export function united(runs: readonly Run[]): Run[] {
  const result: Run[] = [];
  for (const { offset, width } of rising(runs)) {
    const last = result.at(-1);
    if (!last || endOf(last) < offset) result.push({ offset, width });
    else result[result.length - 1] = { offset: last.offset, width: Math.max(last.width, offset + width - last.offset) };
  }
  return result;
}

/** The bits of a vector that lie in none of the runs. */
export function gapsIn(runs: readonly Run[], width: number): Run[] {
  const gaps: Run[] = [];
  let offset = 0;
  for (const run of [...united(runs), { offset: width, width: 0 }]) {
    if (run.offset > offset) gaps.push({ offset, width: run.offset - offset });
    offset = endOf(run);
  }
  return gaps;
}

export function maskOf(runs: readonly Run[]): bigint {
  return runs.reduce((bits, { offset, width }) => bits | (mask(width) << BigInt(offset)), 0n);
}

/** Two runs that share a bit, if there are any. */
export function overlapIn<T extends Run>(runs: readonly T[]): [T, T] | undefined {
  const sorted = rising(runs);
  const second = sorted.findIndex((run, index) => index > 0 && run.offset < endOf(sorted[index - 1]));
  return second < 0 ? undefined : [sorted[second - 1], sorted[second]];
}

/** Cuts at both ends of every run. Each piece lists the runs that cover it, in their order. */
export function layered<T extends Run>(runs: readonly T[]): (Run & { readonly layers: T[] })[] {
  const cuts = [...new Set(runs.flatMap((run) => [run.offset, endOf(run)]))].sort((left, right) => left - right);
  const places = new Map(cuts.map((cut, index) => [cut, index]));
  const pieces = cuts
    .slice(1)
    .map((end, index) => ({ offset: cuts[index], width: end - cuts[index], layers: [] as T[] }));
  for (const run of runs) {
    for (const piece of pieces.slice(places.get(run.offset), places.get(endOf(run)))) piece.layers.push(run);
  }
  return pieces.filter(({ layers }) => layers.length > 0);
}
