/** Compares the dual-rail rules with the interpreter's, for every operator and every operand of a few bits. */

import { expect, test } from 'vitest';
import { dualRailConstant, toDualRail } from '../../flat/dual-rail.js';
import { RtlNetlist, sint, uint } from '../../index.js';
import { formatBits, known, sameBits, zeroBits } from '../../ir/core/bits.js';
import { operatorRules } from '../../ir/core/operators.js';
import { operandsOf, postOrder } from '../../ir/support/walk.js';

const types = [1, 2, 3].flatMap((width) => [uint(width), sint(width)]);
/** Enough for two operands of three bits, or for a mux of two. */
const mostOperandBits = 6;
const below = (count) => Array.from({ length: count }, (_, at) => at);

/** Every way to pick one item from each list. */
const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);

/** Every use of an operator on small types that its type rule allows. */
function operationsOf(op) {
  const signatures = [1, 2, 3]
    .flatMap((count) => product(below(count).map(() => types)))
    .filter((each) => each.reduce((sum, { width }) => sum + width, 0) <= mostOperandBits)
    .filter((each) => op !== 'concat' || each.reduce((sum, { width }) => sum + width, 0) <= 4);
  const results = [...types, uint(4), sint(4)];
  const offsets = op === 'slice' ? [0, 1, 2] : [0];
  const undefinedValues = ['div', 'rem', 'part'].includes(op) ? ['zero', 'x'] : ['zero'];
  return product([signatures, results, offsets, undefinedValues])
    .map(([signature, type, offset, undefinedAs]) => {
      const operands = signature.map((each) => ({ type: each, width: each.width }));
      return { op, operands, type, offset, undefinedAs };
    })
    .filter(operatorRules[op].typed);
}

/** Every pair of value and mask. The pairs with a 1 under the mask check that the rules ignore such bits. */
function pairsOf({ width }) {
  const numbers = below(2 ** width).map(BigInt);
  return product([numbers, numbers]).map(([value, unknown]) => ({ value, unknown }));
}

const normalised = ({ value, unknown }) => ({ value: value & ~unknown, unknown });

/** The forms that an operand can have, each with the values that it can take. The rules have shortcuts for constants. */
function formsOf(m, type) {
  const value = m.addWire(type);
  const pairs = pairsOf(type);
  return [
    { form: { value, unknown: m.addWire(type) }, cases: pairs },
    { form: { value, unknown: m.constantOf(type, zeroBits) }, cases: pairs.filter(({ unknown }) => unknown === 0n) },
    ...pairs
      .filter((pair) => (pair.value & pair.unknown) === 0n)
      .map((pair) => ({ form: dualRailConstant(m, type, pair), cases: [pair] })),
  ];
}

/** A function that gives the bits and the `x` mask of `result` for values of the operands. */
function evaluator(result, forms) {
  const computed = [];
  postOrder([result.value, result.unknown], operandsOf, (signal) => signal.operator && computed.push(signal));
  return (pairs) => {
    const values = new Map();
    const read = (signal) => signal.constant ?? values.get(signal);
    for (const [at, { value, unknown }] of forms.entries())
      values.set(value, known(pairs[at].value)).set(unknown, known(pairs[at].unknown));
    for (const { operator } of computed)
      values.set(operator.result, operatorRules[operator.op].evaluate(operator.operands.map(read), operator));
    return [result.value, result.unknown].map(read);
  };
}

function* faultsIn(operation) {
  const m = new RtlNetlist('rules');
  const operands = operation.operands.map(({ type }) => m.addWire(type));
  const original = m.resultOf({ ...operation, operands });
  for (const choice of product(operands.map(({ type }) => formsOf(m, type)))) {
    const forms = choice.map(({ form }) => form);
    const result = toDualRail(m, (wire) => forms[operands.indexOf(wire)])(original);
    for (const { type } of [result.value, result.unknown])
      if (type.width !== original.width || type.signed !== original.type.signed)
        yield 'the bits or the mask have the wrong type';
    const evaluate = evaluator(result, forms);
    for (const pairs of product(choice.map(({ cases }) => cases))) {
      const [value, mask] = evaluate(pairs);
      if (value.unknown || mask.unknown) yield 'the bits or the mask hold an `x`';
      const actual = normalised({ value: value.value, unknown: mask.value });
      const expected = operatorRules[operation.op].evaluate(pairs.map(normalised), operation);
      if (sameBits(actual, expected)) continue;
      const given = pairs.map((pair, at) => formatBits(normalised(pair), operands[at].width));
      yield `${given} gives ${formatBits(actual, original.width)}, not ${formatBits(expected, original.width)}`;
    }
  }
}

test.each(Object.keys(operatorRules))(
  '`%s` has the same defined bits and the same `x` bits in dual-rail form',
  (op) => {
    const operations = operationsOf(op);
    expect(operations.length).toBeGreaterThan(0);
    for (const operation of operations) {
      const [fault] = faultsIn(operation);
      expect(fault, JSON.stringify(operation)).toBeUndefined();
    }
  },
);
