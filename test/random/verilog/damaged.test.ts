/** Damaged Verilog gives a design or an error with a place, and never a crash. Set `RUNS` for a longer search. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { damaged, outcomeOf } from './damage.js';
import { sampleOf } from './modules.js';

const runs = Number(process.env.RUNS ?? 200);

function expectNoCrash(sourceOf: (seed: number) => { file: string; text: string }): void {
  const outcomes = { accepted: 0, refused: 0 };
  for (let seed = 0; seed < runs; seed++) {
    const { file, text } = sourceOf(seed);
    try {
      outcomes[outcomeOf(file, damaged(text, seed))]++;
    } catch (cause) {
      throw new Error(`seed ${seed} fails on this text:\n${damaged(text, seed)}`, { cause });
    }
  }
  // Both outcomes must occur, or the damage is too light or too heavy to show anything.
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(runs / 20);
}

test('damaged random modules', () => {
  // Every other one is of the fullest dialect.
  expectNoCrash((seed) => sampleOf(seed % 2 === 0 ? seed * 10 : seed >> 1));
});

test('a damaged design with macros, a package, an interface, gates and tri-states', () => {
  const file = 'varied.sv';
  const text = readFileSync(new URL(`fixtures/${file}`, import.meta.url), 'utf8');
  expect(outcomeOf(file, text)).toBe('accepted');
  expectNoCrash(() => ({ file, text }));
});
