import { expect, test } from 'vitest';
import { anyPending, poweredAfter, Rounds, withResets } from '../../flat/rounds.js';
import { RtlNetlist, uint } from '../../index.js';
import { known } from '../../ir/core/bits.js';
import { operatorRules } from '../../ir/core/operators.js';

/** The values of an expression as digits, while the bits count up from 0. The first bit is the most significant. */
function truthTable(expression, bits) {
  const valueIn = (signal, row) => {
    const { operator, constant } = signal;
    if (!operator) return constant ?? known(BigInt((row >> (bits.length - 1 - bits.indexOf(signal))) & 1));
    const operands = operator.operands.map((operand) => valueIn(operand, row));
    return operatorRules[operator.op].evaluate(operands, operator);
  };
  return Array.from({ length: 2 ** bits.length }, (_, row) => valueIn(expression, row).value).join('');
}

function setUp() {
  const m = new RtlNetlist('rounds');
  const added = [];
  return { m, added, a: m.input('a'), b: m.input('b'), rounds: new Rounds(m, (sample) => added.push(sample)) };
}

test('an edge fires on a change in its direction, but not during power-up', () => {
  const { rounds, a: signal } = setUp();
  const bits = [rounds.powered, rounds.sampled(signal), signal];
  expect(truthTable(rounds.fires({ signal, edge: 'rising' }), bits)).toBe('00000100');
  expect(truthTable(rounds.fires({ signal, edge: 'falling' }), bits)).toBe('00000010');
});

test('a bit has one sample, however often it is used', () => {
  const { rounds, added, a, b } = setUp();
  for (const edge of ['rising', 'falling']) rounds.fires({ signal: a, edge });
  rounds.changed([a, b]);
  expect(added.map(({ value }) => value.name)).toEqual(['a', 'b']);
});

test('a round is pending while any bit differs from its sample', () => {
  const { rounds, a, b } = setUp();
  const bits = [rounds.sampled(a), rounds.sampled(b), a, b];
  expect(truthTable(anyPending(rounds.samples), bits)).toBe('0111101111011110');
  expect(truthTable(rounds.changed([b]), bits)).toBe('0101101001011010');
  expect(truthTable(rounds.changed([]), [])).toBe('0');
});

test('the first active reset wins', () => {
  const { m, a, b } = setUp();
  const number = (value) => m.constantOf(uint(2), known(value));
  const resets = [
    { active: a, value: number(1n) },
    { active: b, value: number(2n) },
  ];
  expect(truthTable(withResets(resets, number(3n)), [a, b])).toBe('3211');
});

test('power-up ends when nothing is pending, and does not start again', () => {
  const { rounds, a: pending } = setUp();
  expect(truthTable(poweredAfter(rounds.powered, pending), [rounds.powered, pending])).toBe('1011');
});
