/** Rewrite rules for sums, products, divisions and shifts. */
import { bitLength, known, mask, unknownBits } from '../../../ir/core/bits.js';
import { bitsToCount, uint } from '../../../ir/core/types.js';
import {
  binary,
  cast,
  constantLike,
  constantNear,
  knownValue,
  negate,
  rebuild,
  resize,
  slice,
} from '../../../ir/logic/expressions.js';
import { knownBitsOf, largest } from '../../../ir/logic/known-bits.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { eitherWay, isUndefined, isZero, operandsIf, type Rule, rule } from './rule.js';

/** `k`, if the signal is the constant 2 to the `k`. */
function exponentOf(signal: RtlSignal): number | undefined {
  const value = knownValue(signal);
  return value && (value & (value - 1n)) === 0n ? bitLength(value) - 1 : undefined;
}

function amountOf(near: RtlSignal, amount: number): RtlSignal {
  return constantNear(near, uint(Math.max(1, bitsToCount(amount + 1))), known(BigInt(amount)));
}

/** A sum with a constant, as its other operand and what is added to it. */
export function asOffset({ operator }: RtlSignal): readonly [RtlSignal, bigint] | undefined {
  if (operator?.op !== 'add' && operator?.op !== 'sub') return undefined;
  const value = knownValue(operator.operands[1]);
  return value === undefined ? undefined : [operator.operands[0], operator.op === 'add' ? value : -value];
}

/** `base + offset`, as a subtraction where that has much the smaller constant. */
function offsetBy(base: RtlSignal, offset: bigint): RtlSignal {
  const [up, down] = [offset & mask(base.width), -offset & mask(base.width)];
  return down * 4n < up ? binary('sub', base, constantLike(base, down)) : binary('add', base, constantLike(base, up));
}

const undefinedLike = (like: RtlSignal): RtlSignal => constantNear(like, like.type, unknownBits(like.width));

export const arithmeticRules: readonly Rule[] = [
  rule('a + x = x', ['add', 'sub', 'mul', 'xor', 'lt', 'le', 'eq', 'ne'], ({ operands, result }) => {
    return operands.some(isUndefined) && undefinedLike(result);
  }),
  rule('a + 0 = a', ['add', 'sub'], ({ operands: [a, b] }) => isZero(b) && a),
  rule('a - a = 0', ['sub'], ({ operands: [a, b] }) => a === b && constantLike(a, 0n)),
  rule('0 - a = -a', ['sub'], ({ operands: [a, b] }) => isZero(a) && negate(b)),
  rule('--a = a', ['neg'], ({ operands: [a] }) => (a.width === 1 ? a : operandsIf(a, 'neg')?.[0])),
  rule('a + -b = a - b', ['add'], ({ operands }) =>
    eitherWay(operands, (a, b) => b.operator?.op === 'neg' && binary('sub', a, b.operator.operands[0])),
  ),
  rule(
    'a - -b = a + b',
    ['sub'],
    ({ operands: [a, b] }) => b.operator?.op === 'neg' && binary('add', a, b.operator.operands[0]),
  ),
  rule('(a + b) - b = a', ['sub'], ({ operands: [sum, b] }) => {
    const terms = operandsIf(sum, 'add');
    return terms && eitherWay(terms, (a, again) => again === b && a);
  }),
  rule('(a - b) + b = a', ['add'], ({ operands }) =>
    eitherWay(operands, (difference, b) => {
      const terms = operandsIf(difference, 'sub');
      return terms?.[1] === b && terms[0];
    }),
  ),
  rule('(a + j) + k = a + (j + k)', ['add', 'sub'], ({ result }, facts) => {
    const outer = asOffset(result);
    const inner = outer && facts.isUsedOnce(outer[0]) && asOffset(outer[0]);
    return inner && offsetBy(inner[0], inner[1] + outer[1]);
  }),
  rule('a + ones = a - 1', ['add'], ({ operands: [a, b] }) => {
    const value = knownValue(b);
    return value !== undefined && a.width > 4 && mask(a.width) - value < 4n && offsetBy(a, value);
  }),
  rule('one-bit arithmetic is logic', ['add', 'sub', 'mul'], ({ op, operands: [a, b] }) => {
    return a.width === 1 && binary(op === 'mul' ? 'and' : 'xor', a, b);
  }),
  rule('a * 2^k = a << k', ['mul'], ({ operands: [a, b] }) => {
    const exponent = exponentOf(b);
    return exponent !== undefined && binary('shl', a, amountOf(a, exponent));
  }),
  rule('a / 2^k = a >> k', ['div', 'rem'], ({ op, type, operands: [a, b] }) => {
    const exponent = exponentOf(b);
    if (exponent === undefined || (type.signed && (exponent > 0 || type.width === 1))) return undefined;
    return op === 'div' ? binary('shr', a, amountOf(a, exponent)) : resize(resize(a, exponent), type.width);
  }),
  rule('a / 0 = 0', ['div', 'rem'], ({ operands: [a, b] }) => isZero(b) && constantLike(a, 0n)),
  rule('a result with leading zeros is computed narrow', ['add', 'mul', 'div', 'rem', 'shr'], (operator, facts) => {
    const { op, type, operands } = operator;
    const data = op === 'shr' ? operands.slice(0, 1) : operands;
    const needed = Math.max(...data.map((operand) => facts.significant(operand)));
    if (needed >= type.width || needed === 0 || (type.signed && op !== 'add' && op !== 'mul')) return undefined;
    const bound = largest(
      knownBitsOf(
        operator,
        operands.map((operand) => facts.bits(operand)),
      ),
    );
    const width = Math.max(needed, bitLength(bound));
    const narrow = (operand: RtlSignal, index: number): RtlSignal =>
      index < data.length ? slice(operand, 0, width) : operand;
    return width < type.width && cast(resize(rebuild(operator, operands.map(narrow)), type.width), type.signed);
  }),
  rule('(a << j) << k = a << (j + k)', ['shl', 'shr'], ({ op, type, operands: [a, k] }) => {
    const inner = operandsIf(a, op);
    const first = inner && knownValue(inner[1]);
    const second = knownValue(k);
    if (!inner || first === undefined || second === undefined) return undefined;
    return binary(op === 'shl' ? op : 'shr', inner[0], amountOf(a, Math.min(type.width, Number(first + second))));
  }),
  rule('an amount or index sheds its leading zeros', ['shl', 'shr', 'part'], (operator, facts) => {
    const [vector, amount] = operator.operands;
    const padded = amount.operator?.op === 'extend' || amount.operator?.op === 'concat';
    const width = facts.significant(amount);
    return padded && width < amount.width && rebuild(operator, [vector, slice(amount, 0, width)]);
  }),
  rule('a[k +: w] = a >> k, past the end', ['part'], ({ type, operands: [vector, index] }) => {
    return knownValue(index) !== undefined && slice(binary('shr', cast(vector, false), index), 0, type.width);
  }),
];
