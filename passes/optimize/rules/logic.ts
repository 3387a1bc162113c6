/** Rewrite rules for bitwise logic and reductions. */
import { mask } from '../../../ir/core/bits.js';
import type { OperatorName } from '../../../ir/core/operators.js';
import { inverse } from '../../../ir/logic/conditions.js';
import {
  binary,
  cast,
  combine,
  compare,
  concatenate,
  constantLike,
  not,
  reduce,
  select,
  slice,
} from '../../../ir/logic/expressions.js';
import { largest } from '../../../ir/logic/known-bits.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { areComplements, eitherWay, isOnes, isUndefined, isZero, operandsIf, type Rule, rule } from './rule.js';

const same = (op: OperatorName): 'and' | 'or' | 'xor' => (op === 'and' || op === 'or' ? op : 'xor');
const dual = (op: OperatorName): 'and' | 'or' => (op === 'and' ? 'or' : 'and');
/** The constant that decides an `and` or an `or` alone. */
const dominant = (op: OperatorName, like: RtlSignal): RtlSignal => constantLike(like, op === 'and' ? 0n : -1n);

/** A reduction of up to this many single bits reads better as plain logic. */
const fewBits = 3;

export const logicRules: readonly Rule[] = [
  rule('a & a = a', ['and', 'or'], ({ operands: [a, b] }) => a === b && a),
  rule('a ^ a = 0', ['xor'], ({ operands: [a, b] }) => a === b && constantLike(a, 0n)),
  rule('a & ~a = 0', ['and', 'or', 'xor'], ({ op, operands: [a, b] }) => areComplements(a, b) && dominant(op, a)),
  rule('a & x = 0', ['and', 'or'], ({ op, operands: [a, b] }) => isUndefined(b) && dominant(op, a)),
  rule('a & ones = a', ['and'], ({ operands }, facts) =>
    eitherWay(operands, (a, b) => (largest(facts.bits(a)) & ~facts.bits(b).value) === 0n && a),
  ),
  rule('a | 0 = a', ['or'], ({ operands }, facts) =>
    eitherWay(operands, (a, b) => (largest(facts.bits(b)) & ~facts.bits(a).value) === 0n && a),
  ),
  rule('a ^ 0 = a', ['xor'], ({ operands: [a, b] }) => isZero(b) && a),
  rule('a ^ ones = ~a', ['xor'], ({ operands: [a, b] }) => isOnes(b) && not(a)),
  rule('(a & j) & k = a & (j & k)', ['and', 'or', 'xor'], ({ op, operands: [a, k] }) => {
    const inner = k.constant && operandsIf(a, op);
    return inner?.[1].constant && binary(same(op), inner[0], binary(same(op), inner[1], k));
  }),
  rule('a & (a & b) = a & b', ['and', 'or'], ({ op, operands }) =>
    eitherWay(operands, (a, inner) => operandsIf(inner, op)?.includes(a) && inner),
  ),
  rule('a & (~a & b) = 0', ['and', 'or'], ({ op, operands }) =>
    eitherWay(
      operands,
      (a, inner) => operandsIf(inner, op)?.some((each) => areComplements(a, each)) && dominant(op, a),
    ),
  ),
  rule('a & (a | b) = a', ['and', 'or'], ({ op, operands }) =>
    eitherWay(operands, (a, inner) => operandsIf(inner, dual(op))?.includes(a) && a),
  ),
  rule('a & (~a | b) = a & b', ['and', 'or'], ({ op, operands }) =>
    eitherWay(operands, (a, inner) => {
      const terms = operandsIf(inner, dual(op));
      return terms && eitherWay(terms, (opposite, b) => areComplements(a, opposite) && binary(same(op), a, b));
    }),
  ),
  rule('a ^ (a ^ b) = b', ['xor'], ({ operands }) =>
    eitherWay(operands, (a, inner) => {
      const terms = operandsIf(inner, 'xor');
      return terms && eitherWay(terms, (again, b) => again === a && b);
    }),
  ),
  rule('~a ^ ~b = a ^ b', ['xor'], ({ operands: [a, b] }) => {
    return operandsIf(a, 'not') && operandsIf(b, 'not') && binary('xor', inverse(a), inverse(b));
  }),
  rule('a & b | a & c = a & (b | c)', ['and', 'or'], ({ op, operands: [left, right] }, facts) => {
    const ones = operandsIf(left, dual(op));
    const others = operandsIf(right, dual(op));
    if (!ones || !others || !facts.isUsedOnce(left) || !facts.isUsedOnce(right)) return undefined;
    return eitherWay(ones, (a, b) =>
      eitherWay(others, (again, c) => a === again && binary(dual(op), a, binary(same(op), b, c))),
    );
  }),
  rule('c & a | ~c & b = c ? a : b', ['or'], ({ type, operands }, facts) => {
    if (type.width > 1 || type.signed || !operands.every((each) => facts.isUsedOnce(each))) return undefined;
    return eitherWay(operands, (left, right) => {
      const ones = operandsIf(left, 'and');
      const zeros = operandsIf(right, 'and');
      return (
        ones &&
        zeros &&
        eitherWay(ones, (c, a) => eitherWay(zeros, (n, b) => operandsIf(n, 'not')?.[0] === c && select(c, a, b)))
      );
    });
  }),
  rule('{a, 0} | {0, b} = {a, b}', ['or', 'xor'], ({ type, operands }, facts) =>
    eitherWay(operands, (high, low) => {
      const cut = facts.significant(low);
      if (cut === 0 || cut === type.width || (largest(facts.bits(high)) & mask(cut)) !== 0n) return undefined;
      return cast(concatenate([slice(high, cut, type.width - cut), slice(low, 0, cut)]), type.signed);
    }),
  ),
  rule('~~a = a', ['not'], ({ operands: [a] }) => operandsIf(a, 'not')?.[0]),
  rule('!(a == b) = a != b', ['not'], ({ operands: [{ operator }] }) => {
    if (operator?.op !== 'eq' && operator?.op !== 'ne') return undefined;
    return compare(operator.op === 'eq' ? 'ne' : 'eq', operator.operands[0], operator.operands[1]);
  }),
  rule('!(a < b) = b <= a', ['not'], ({ operands: [a] }, facts) => {
    const { operator } = a;
    if ((operator?.op !== 'lt' && operator?.op !== 'le') || !facts.isUsedOnce(a)) return undefined;
    return compare(operator.op === 'lt' ? 'le' : 'lt', operator.operands[1], operator.operands[0]);
  }),
  rule('~(~a & b) = a | ~b', ['not'], ({ operands: [a] }, facts) => {
    const { operator } = a;
    if ((operator?.op !== 'and' && operator?.op !== 'or') || !facts.isUsedOnce(a)) return undefined;
    const [left, right] = operator.operands;
    return (
      (operandsIf(left, 'not') ?? operandsIf(right, 'not')) && binary(dual(operator.op), inverse(left), inverse(right))
    );
  }),
  rule('|{0, a} = |a', ['reduceAnd', 'reduceOr', 'reduceXor'], ({ op, operands: [a] }) => {
    const parts = operandsIf(a, 'concat') ?? [];
    const kept = parts.filter((part) => !(op === 'reduceAnd' ? isOnes(part) : isZero(part)));
    return (
      kept.length < parts.length &&
      reduce(op === 'reduceAnd' || op === 'reduceOr' ? op : 'reduceXor', concatenate(kept))
    );
  }),
  rule('|{a, b} = a | b', ['reduceAnd', 'reduceOr', 'reduceXor'], ({ op, operands: [a] }) => {
    const bits = operandsIf(a, 'concat')?.map((part) => cast(part, false));
    const plain = op === 'reduceAnd' ? 'and' : op === 'reduceOr' ? 'or' : 'xor';
    return bits?.length === a.width && a.width <= fewBits && combine(plain, bits.toReversed());
  }),
  rule('|a = a != 0', ['reduceAnd', 'reduceOr'], ({ op, operands: [a] }) => {
    if (operandsIf(a, 'concat')) return undefined;
    return op === 'reduceOr' ? compare('ne', a, constantLike(a, 0n)) : compare('eq', a, constantLike(a, -1n));
  }),
];
