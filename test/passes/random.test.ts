import { expect, test } from 'vitest';
import {
  extractPartDrivers,
  fillEnclosure,
  markVisibility,
  mergeProcesses,
  optimize,
  removeUnconnected,
  statementsToProcesses,
} from '../../index.js';
import { designOf } from '../../ir/design/design.js';
import { generator } from '../support/differential/random.js';
import { hasProcessCycle, invariantFaults } from './invariants.js';
import { mesh, randomStatements } from './random-statements.js';
import { after, allowAll, behaviourOf, diagnosticsOf, wholeText } from './support.js';

const sixPasses = [
  extractPartDrivers,
  removeUnconnected,
  markVisibility,
  statementsToProcesses,
  fillEnclosure,
  mergeProcesses,
];

/** Set `SEEDS` to a larger number for a longer search. */
const seeds = (usual) => Array.from({ length: Number(process.env.SEEDS ?? usual) }, (_, at) => at + 1);

test.each(seeds(12))('each pass keeps the behaviour of design %i, in any order', async (seed) => {
  const below = generator(seed);
  const left = [...sixPasses];
  const shuffled = sixPasses.map(() => left.splice(below(left.length), 1)[0]);
  const mixed = await after(randomStatements(seed), ...shuffled);
  expect(invariantFaults(optimize(mixed, allowAll))).toEqual([]);
});

test.each(seeds(60))('the pipeline keeps its promises for design %i', async (seed) => {
  const original = randomStatements(seed);
  const result = optimize(original, allowAll);
  expect(invariantFaults(result)).toEqual([]);
  await (await behaviourOf(original, 30))(result);
  expect(diagnosticsOf(original).filter(({ code }) => code === 'comb-loop')).toEqual([]);
  expect(hasProcessCycle(result)).toBe(false);

  expect(diagnosticsOf(result)).toEqual([]);
  expect(wholeText(optimize(result))).toBe(wholeText(result));
  const design = designOf(result);
  const changes = sixPasses.filter((pass) =>
    design.modules.some((module) => pass.run(module, { design, options: {}, report: expect.fail })),
  );
  expect(changes.map(({ name }) => name)).toEqual([]);
});

test.each(seeds(100))('the processes of hierarchy %i form no cycle, and then stay as they are', (seed) => {
  const result = optimize(mesh(seed));
  expect(invariantFaults(result)).toEqual([]);
  expect(hasProcessCycle(result)).toBe(false);
  expect(wholeText(optimize(result))).toBe(wholeText(result));
});
