/** Turns off rtlc's protection against simulation races, to show that the random designs can detect such a race. */
import { expect, test, vi } from 'vitest';
import { ghdl, icarus } from '../support/differential.js';
import { requireTools } from '../support/tools.js';
import { failuresAmong, recipeOf } from './search.js';

vi.mock('../../backends/hdl/races/races.js', () => ({ withoutRaces: (modules) => modules }));

/** Whether latches are the only parts of the design that react to a glitch: no clock or reset is made by logic. */
function onlyLatchesRace(seed) {
  const { children, top } = recipeOf(seed);
  const kinds = [...children, top].flatMap(({ items }) => items.map(({ kind }) => kind));
  return kinds.includes('decoded latch') && !kinds.some((kind) => / (clock|reset)$/.test(kind));
}

test.each([
  ['Icarus', icarus()],
  ['GHDL', ghdl()],
])('without the guards, random designs show the race of a latch in %s', async (_name, runner) => {
  requireTools(...runner.tools);
  const seeds = Array.from({ length: 150 }, (_, at) => at + 1).filter(onlyLatchesRace);
  const failures = await failuresAmong(seeds, [runner], () => {});
  expect(failures.length).toBeGreaterThan(0);
  for (const { message } of failures) expect(message).toMatch(/but the reference has/);
});
