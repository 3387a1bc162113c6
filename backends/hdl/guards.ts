/**
 * Builds guards: extra logic that gives the IR's result for a zero divisor, a huge shift amount or an index out of
 * range. HDL tools disagree about these cases, so the output must state the rule itself.
 */

import { zeroBits } from '../../ir/core/bits.js';
import type { Undefined } from '../../ir/core/operators.js';
import { bitsToCount, bitType, type Type, uint } from '../../ir/core/types.js';
import { cast, compareWith, conditional, constant, isFalse, number, operation, resize, slice, store } from './build.js';
import type { Dialect } from './dialect.js';
import { alignment, upperBound, withoutPadding } from './ranges.js';
import type { Arm, Expression, NetValue, Step } from './syntax.js';

/** The widest amount that fits the `integer` of either language. */
const integerBits = 31;

export function orZero(condition: Expression | undefined, value: Expression): Expression {
  if (condition && isFalse(condition)) return constant(value.type, zeroBits);
  return condition ? operation('mux', value.type, [condition, value, constant(value.type, zeroBits)]) : value;
}

/** Icarus 11 gives 0 for an unsigned quotient of more than 64 bits when the divisor is 1. */
function guardDivisorOfOne(division: Expression, divisor: Expression): Expression {
  if (division.kind !== 'operation' || division.op !== 'div' || division.type.signed || division.type.width <= 64)
    return division;
  if (divisor.kind === 'constant')
    return divisor.bits.value === 1n && !divisor.bits.unknown ? division.operands[0] : division;
  const isOne = operation('eq', bitType, [divisor, number(divisor.type, 1)]);
  return operation('mux', division.type, [isOne, division.operands[0], division]);
}

export function guardedDivision(
  plain: Expression,
  divisor: Expression,
  undefinedAs: Undefined,
  dialect: Dialect,
): Expression {
  if (dialect.dividesByZero) return plain;
  const division = guardDivisorOfOne(plain, divisor);
  if (undefinedAs === 'x') return division;
  if (divisor.kind === 'constant' && divisor.bits.value !== 0n) return division;
  if (divisor.kind === 'constant' && !divisor.bits.unknown) return constant(division.type, zeroBits);
  return orZero(operation('ne', bitType, [divisor, number(divisor.type, 0)]), division);
}

/** A shift whose amount fits an integer. Any amount from the width up has the same effect. */
export function boundedShift(op: 'shl' | 'shr', vector: Expression, distance: Expression): Expression {
  const { type } = vector;
  const small = uint(bitsToCount(type.width + 1));
  let amount = withoutPadding(distance);
  if (amount.kind === 'constant' && amount.bits.unknown === 0n) {
    amount = number(small, Math.min(Number(amount.bits.value), type.width));
  } else if (amount.type.width > integerBits) {
    const choices = [compareWith('lt', amount, type.width), slice(amount, 0, small.width), number(small, type.width)];
    amount = operation('mux', small, choices);
  }
  return operation(op, type, [vector, amount]);
}

interface CheckedIndex {
  /** Exactly as wide as it takes to count `size` things, as linters want. It is right while `inRange` holds. */
  readonly index: Expression;
  /** Missing when the index cannot exceed `last`. */
  readonly inRange?: Expression;
  /** Whether `index` lacks high bits that may be set, so that a value out of range could land in range. */
  readonly truncated: boolean;
}

/**
 * An index is sliced from what lies behind its casts and slices. If its guard shared those with other readers, they could get
 * a net, and VHDL would use the new index a delta cycle before the guard has changed.
 */
function unshared(expression: Expression): Expression {
  if (expression.kind !== 'operation' || (expression.op !== 'cast' && expression.op !== 'slice')) return expression;
  return { ...expression, operands: expression.operands.map(unshared) };
}

export function checkedIndex(raw: Expression, size: number, last: number = size - 1): CheckedIndex {
  const full = withoutPadding(raw);
  const width = Math.max(1, bitsToCount(size));
  const bound = upperBound(full);
  // GHDL checks a constant index when it elaborates, even in a branch that never runs.
  if (full.kind === 'constant' && bound > last)
    return { index: number(uint(width), 0), inRange: number(bitType, 0), truncated: true };
  const inRange = bound <= last ? undefined : compareWith(last === 0 ? 'eq' : 'lt', unshared(full), last && last + 1);
  const index = last === 0 ? number(uint(width), 0) : resize(full, width);
  return { index, inRange, truncated: last === 0 || bound >= 2 ** width };
}

export function guardedPart(
  vector: Expression,
  raw: Expression,
  type: Type,
  undefinedAs: Undefined,
  dialect: Dialect,
): Expression {
  const size = vector.type.width;
  const { index, inRange } = checkedIndex(raw, size, size - type.width);
  const part = size === type.width ? cast(vector, false) : operation('part', type, [vector, index]);
  if (!inRange) return part;
  if (size === 1) return orZero(inRange, part);
  if (!dialect.checksBounds && size > type.width && raw.kind !== 'constant') {
    if (undefinedAs === 'x') return part;
    if (type.width === 1 || (size % type.width === 0 && alignment(withoutPadding(raw)) % type.width === 0)) {
      return orZero(inRange, part);
    }
  }
  return slice(boundedShift('shr', cast(vector, false), raw), 0, type.width);
}

/** Writes `value` at a dynamic offset. Each offset at which only part of the value fits gets a branch of its own. */
export function guardedStore(target: NetValue, raw: Expression, value: Expression): readonly Step[] {
  const size = target.type.width;
  const width = value.type.width;
  const { index, inRange } = checkedIndex(raw, size, size - width);
  const whole = size === width ? store(target, cast(value, target.type.signed)) : store(target, value, 0, index);
  if (!inRange) return [whole];
  const full = withoutPadding(raw);
  const bound = upperBound(full);
  const stride = alignment(full);
  if (full.kind === 'constant')
    return bound < size ? [store(target, slice(value, 0, size - Number(bound)), Number(bound))] : [];
  const arms: Arm[] = [{ condition: inRange, body: [whole] }];
  for (let offset = size - width + 1; offset < size && offset <= bound; offset++) {
    if (offset % stride !== 0) continue;
    const body = [store(target, slice(value, 0, size - offset), offset)];
    arms.push({ condition: compareWith('eq', full, offset), body });
  }
  return conditional(arms, []);
}
