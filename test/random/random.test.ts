/** Runs random designs with fixed seeds, and checks that the search finds and shrinks a fault. */
import { expect, test } from 'vitest';
import { definePass } from '../../index.js';
import { operatorRules } from '../../ir/core/operators.js';
import { designOf } from '../../ir/design/design.js';
import { printNetlist } from '../../ir/design/print.js';
import { ghdl, icarus, simulated, verilator } from '../support/differential.js';
import { isQuickRun, requireTools } from '../support/tools.js';
import { caseOf } from './build.js';
import { compareEachPass, trialOf } from './compare.js';
import { type Failure, failuresAmong, recipeOf, shrunk } from './search.js';

const seeds = (first, count) => Array.from({ length: count }, (_, at) => first + at);
const modulesOf = (recipe) => designOf(caseOf(recipe, '').netlist).modules;
const buildOnly = () => {};

test('the designs have every operator, odd widths, and each kind of state', () => {
  const modules = seeds(1, 150).flatMap((seed) => modulesOf(recipeOf(seed)));
  const signals = modules.flatMap((module) => [...module.signals]);
  const operators = new Set(signals.map(({ operator }) => operator?.op));
  expect(Object.keys(operatorRules).filter((op) => !operators.has(op))).toEqual([]);
  expect(signals.map(({ width }) => width)).toEqual(expect.arrayContaining([0, 1, 33, 64, 65]));
  const text = modules.map(printNetlist).join('\n');
  for (const word of ['falling clk1', 'async low', ', sync ', 'switch', 'latch', 'write', 'instance', '+:']) {
    expect(text.includes(word), word).toBe(true);
  }
});

test('each pass, the wasm engine and both JSON round trips keep the behaviour', async () => {
  expect(await failuresAmong(seeds(1, isQuickRun() ? 12 : 80), [])).toEqual([]);
});

test.each([
  ['Icarus', icarus(), 80],
  ['GHDL', ghdl(), 80],
  ['Verilator', verilator(), 8],
])('the HDL behaves the same in %s', async (_name, runner, count) => {
  requireTools(...runner.tools);
  expect(await failuresAmong(seeds(1, count), [runner], buildOnly)).toEqual([]);
});

/** Right for unsigned operands only. */
const wrongPass = definePass({
  name: 'shift-in-zeros',
  description: 'Takes every right shift for a logical one',
  run(netlist) {
    const shifts = [...netlist.signals].filter(({ operator, type }) => operator?.op === 'shr' && type.signed);
    for (const shift of shifts.slice(0, 1)) {
      const [vector, amount] = shift.operator.operands;
      netlist.replaceUses(shift, vector.asUnsigned().shr(amount).asSigned());
    }
    return shifts.length > 0;
  },
});

test('a wrong pass is caught and named, and the design that shows it is shrunk', async () => {
  const check = (trial) => compareEachPass(trial, [wrongPass]);
  let failure: Failure | undefined;
  for (let first = 1; !failure && first < 2000; first += 50)
    [failure] = await failuresAmong(seeds(first, 50), [], check);
  expect(failure.message).toContain('after shift-in-zeros');
  const { recipe } = await shrunk(failure, 3);
  expect(JSON.stringify(recipe).length).toBeLessThan(JSON.stringify(recipeOf(failure.seed)).length);
  expect(() => check(trialOf(recipe, failure.seed))).toThrow('after shift-in-zeros');
});

test('a design that a tool refuses is picked out of its batch', async () => {
  const fussy = simulated('fussy', ({ name, netlist }) => (/^design 3\b/.test(name) ? expect.fail('no') : netlist));
  expect((await failuresAmong(seeds(1, 6), [fussy], buildOnly)).map(({ seed }) => seed)).toEqual([3]);
});
