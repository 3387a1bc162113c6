/** Builds one-bit conditions. Constant terms are folded away, so `a & 1` gives `a`. */

import { known, mask } from '../core/bits.js';
import type { Reset } from '../core/cells.js';
import type { Pattern } from '../core/statements.js';
import { bitType } from '../core/types.js';
import type { RtlSignal } from '../signal.js';
import {
  binary,
  cast,
  combine,
  compare,
  constantNear,
  freeConstant,
  knownValue,
  not,
  select,
  slice,
} from './expressions.js';

export function always(): RtlSignal {
  return freeConstant(bitType, known(1n));
}

export function inverse(condition: RtlSignal): RtlSignal {
  return condition.operator?.op === 'not' ? condition.operator.operands[0] : not(condition);
}

function join(op: 'and' | 'or', left: RtlSignal, right: RtlSignal): RtlSignal {
  const neutral = op === 'and' ? 1n : 0n;
  if (knownValue(left) !== undefined) return knownValue(left) === neutral ? right : left;
  if (knownValue(right) !== undefined) return knownValue(right) === neutral ? left : right;
  return left === right ? left : binary(op, left, right);
}

export function both(left: RtlSignal, right: RtlSignal): RtlSignal {
  return join('and', left, right);
}

export function either(left: RtlSignal, right: RtlSignal): RtlSignal {
  return join('or', left, right);
}

/** A one-bit `select`, as plain logic where an arm is constant. */
export function chooseBit(condition: RtlSignal, whenOne: RtlSignal, whenZero: RtlSignal): RtlSignal {
  const ifOne = knownValue(whenOne);
  const ifZero = knownValue(whenZero);
  if (whenOne === whenZero || (ifOne !== undefined && ifOne === ifZero)) return whenOne;
  if (ifOne !== undefined) return ifOne ? either(condition, whenZero) : both(inverse(condition), whenZero);
  if (ifZero !== undefined) return ifZero ? either(inverse(condition), whenOne) : both(condition, whenOne);
  return select(condition, whenOne, whenZero);
}

/** 1 while a reset is active. */
export function isActive({ signal, active }: Reset): RtlSignal {
  return active === 'high' ? signal : inverse(signal);
}

function matchesOne(subject: RtlSignal, { value, care }: Pattern): RtlSignal {
  if (care === 0n) return always();
  const digits = care.toString(2);
  const low = digits.length - 1 - digits.lastIndexOf('1');
  const whole = care === mask(subject.width);
  const field = whole ? subject : slice(subject, low, digits.length - low);
  const literal = (bits: bigint): RtlSignal => constantNear(subject, field.type, known(bits >> BigInt(low)));
  if (field.width === 1) return value ? cast(field, false) : inverse(cast(field, false));
  const gapless = care >> BigInt(low) === mask(field.width);
  return compare('eq', gapless ? field : binary('and', field, literal(care)), literal(value));
}

/** 1 when the subject matches any of the patterns. */
export function matches(subject: RtlSignal, patterns: readonly Pattern[]): RtlSignal {
  return combine(
    'or',
    patterns.map((pattern) => matchesOne(subject, pattern)),
  );
}
