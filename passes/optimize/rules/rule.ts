import { mask } from '../../../ir/core/bits.js';
import type { Operator, OperatorName } from '../../../ir/core/operators.js';
import { knownValue } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Facts } from '../facts.js';

/** What a rule gives when it does not apply. */
type NoMatch = undefined | false;

/**
 * A rewrite of one operator. The result has the operator's type, is smaller or nearer a normal form, and has a
 * defined bit wherever the operator has one, whatever `x` bits the operands hold.
 */
export interface Rule {
  readonly name: string;
  readonly ops: readonly OperatorName[];
  apply(operator: Operator, facts: Facts): RtlSignal | NoMatch;
}

export function rule(name: string, ops: readonly OperatorName[], apply: Rule['apply']): Rule {
  return { name, ops, apply };
}

/** The operands of a signal, if `op` computes it. */
export function operandsIf(signal: RtlSignal, op: OperatorName): readonly RtlSignal[] | undefined {
  return signal.operator?.op === op ? signal.operator.operands : undefined;
}

export function isZero(signal: RtlSignal): boolean {
  return knownValue(signal) === 0n;
}

export function isOnes(signal: RtlSignal): boolean {
  return knownValue(signal) === mask(signal.width);
}

export function isUndefined({ constant, width }: RtlSignal): boolean {
  return constant?.unknown === mask(width);
}

export function areComplements(left: RtlSignal, right: RtlSignal): boolean {
  return operandsIf(left, 'not')?.[0] === right || operandsIf(right, 'not')?.[0] === left;
}

/** Tries a rule on two operands in both orders. */
export function eitherWay(
  [left, right]: readonly RtlSignal[],
  apply: (one: RtlSignal, other: RtlSignal) => RtlSignal | NoMatch,
): RtlSignal | NoMatch {
  return apply(left, right) || apply(right, left);
}
