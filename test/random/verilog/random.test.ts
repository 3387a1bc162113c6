/** Random Verilog on fixed seeds. `npm run soak -- --verilog 20000` tries more. */
import { expect, test } from 'vitest';
import { requireTools } from '../../support/tools.js';
import { type Reader, read, shrunk, type Verdict, verdictsOn } from './compare.js';
import { judges } from './judges.js';
import { dialectOf, type Sample, sampleOf } from './modules.js';
import type { Dialect } from './scope.js';

function samplesOf(dialect: Dialect, count: number): Sample[] {
  requireTools(...judges[dialect].tools, 'iverilog');
  const seeds = Array.from({ length: 20 * count }, (_, seed) => seed);
  return seeds
    .filter((seed) => dialectOf(seed) === dialect)
    .slice(0, count)
    .map((seed) => sampleOf(seed));
}

const sum = (verdicts: readonly Verdict[], key: 'bits' | 'known'): number =>
  verdicts.reduce((total, verdict) => total + verdict[key], 0);

test.each([
  ['verilog', 40],
  ['basic', 40],
  ['full', 8],
] as const)('modules of the dialect %s behave as in their judge', async (dialect, count) => {
  const verdicts = await verdictsOn(samplesOf(dialect, count));
  expect(verdicts.flatMap(({ sample, fault }) => (fault ? [{ seed: sample.seed, ...fault }] : []))).toEqual([]);
  expect(sum(verdicts, 'known')).toBeGreaterThan(0.9 * sum(verdicts, 'bits'));
  expect(verdicts.some(({ emitted }) => emitted)).toBe(true);
});

/** A reader that takes some words for others. */
function misreading(words: string, as: string): Reader {
  return (sample) => read({ ...sample, text: sample.text.replaceAll(words, as) });
}

test.each([
  ['ignores `$signed`', misreading('$signed', '$unsigned')],
  ['takes `>>>` for `>>`', misreading('>>>', '>>')],
  ['ignores `disable`', misreading('disable ', '; // ')],
  ['makes an asynchronous reset synchronous', misreading(' or posedge rst', '')],
])('a reader that %s is found out', async (_, reader) => {
  const verdicts = await verdictsOn(samplesOf('verilog', 80), reader);
  expect(verdicts.map(({ fault }) => fault?.stage)).toContain('the design as read');
});

test('a failing module shrinks, and keeps its fault', async () => {
  const reader = misreading('>>', '<<');
  const verdicts = await verdictsOn(samplesOf('verilog', 40), reader);
  const [failure] = verdicts
    .filter(({ fault }) => fault?.stage === 'the design as read')
    .sort((left, right) => left.sample.parts.length - right.sample.parts.length);
  const { sample, fault } = await shrunk(failure, Number.POSITIVE_INFINITY, reader);
  expect(fault?.stage).toBe('the design as read');
  expect(sample.text.length).toBeLessThan(failure.sample.text.length);
});

test('a seed always gives the same module', () => {
  expect(sampleOf(20)).toEqual(sampleOf(20));
});
