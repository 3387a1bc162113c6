/** Rewrite rules for comparisons. */
import { bitLength, known, numberOf } from '../../../ir/core/bits.js';
import { bitType } from '../../../ir/core/types.js';
import {
  binary,
  cast,
  compare,
  constantLike,
  constantNear,
  knownValue,
  not,
  rebuild,
  resize,
  slice,
} from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { asOffset } from './arithmetic.js';
import { isZero, operandsIf, type Rule, rule } from './rule.js';

const truth = (near: RtlSignal, holds: boolean): RtlSignal => constantNear(near, bitType, known(holds ? 1n : 0n));

/** The fewest bits that hold a signed signal, as far as its form shows. */
function signedWidth(signal: RtlSignal): number {
  const value = knownValue(signal);
  if (value === undefined) return operandsIf(signal, 'extend')?.[0].width ?? signal.width;
  const number = numberOf(value, signal.type);
  return bitLength(number < 0n ? ~number : number) + 1;
}

export const comparisonRules: readonly Rule[] = [
  rule(
    'a == a',
    ['eq', 'ne', 'lt', 'le'],
    ({ op, operands: [a, b] }) => a === b && truth(a, op === 'eq' || op === 'le'),
  ),
  rule('bit == 1 = bit', ['eq', 'ne'], ({ op, operands: [a, b] }) => {
    const value = a.width === 1 ? knownValue(b) : undefined;
    return value !== undefined && ((value === 1n) === (op === 'eq') ? cast(a, false) : not(cast(a, false)));
  }),
  rule('equal leading bits are not compared', ['eq', 'ne', 'lt', 'le'], (operator, facts) => {
    const [a, b] = operator.operands;
    const [left, right] = [facts.bits(a), facts.bits(b)];
    const width = bitLength(left.unknown | right.unknown | (left.value ^ right.value));
    return width < a.width && rebuild(operator, [slice(a, 0, width), slice(b, 0, width)]);
  }),
  rule('sign extensions are not compared', ['eq', 'ne', 'lt', 'le'], (operator) => {
    const [a, b] = operator.operands;
    const width = a.type.signed ? Math.max(signedWidth(a), signedWidth(b)) : a.width;
    return width < a.width && rebuild(operator, [resize(a, width), resize(b, width)]);
  }),
  rule('a < 1 = a == 0', ['lt', 'le'], ({ op, operands: [a, b] }) => {
    if (a.type.signed) return undefined;
    if (knownValue(b) === (op === 'lt' ? 1n : 0n)) return compare('eq', a, constantLike(a, 0n));
    return knownValue(a) === (op === 'lt' ? 0n : 1n) && compare('ne', b, constantLike(b, 0n));
  }),
  rule('a - b == 0 = a == b', ['eq', 'ne'], (operator, facts) => {
    const [a, zero] = operator.operands;
    const sides = isZero(zero) && facts.isUsedOnce(a) && (operandsIf(a, 'sub') ?? operandsIf(a, 'xor'));
    return sides && rebuild(operator, sides);
  }),
  rule('a + j == k = a == k - j', ['eq', 'ne'], (operator, facts) => {
    const [sum, k] = operator.operands;
    const terms = knownValue(k) !== undefined && facts.isUsedOnce(sum) && asOffset(sum);
    return terms && rebuild(operator, [terms[0], binary('sub', k, constantLike(k, terms[1]))]);
  }),
  rule('~a == k = a == ~k', ['eq', 'ne'], (operator) => {
    const [a, k] = operator.operands;
    return k.constant && a.operator?.op === 'not' && rebuild(operator, [a.operator.operands[0], not(k)]);
  }),
];
