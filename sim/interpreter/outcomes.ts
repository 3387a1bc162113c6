/**
 * Handles conditions and indices that may contain `x`. Every outcome that is possible is computed, and a bit of the
 * result is defined only if all outcomes agree on it.
 */

import { type Bits, mask, mergeBits, unknownBits, zeroBits } from '../../ir/core/bits.js';
import { bitsToCount } from '../../ir/core/types.js';

export const maybe: Bits = unknownBits(1);

export function choose(condition: Bits, whenOne: Bits, whenZero: Bits): Bits {
  if (condition.unknown) return mergeBits(whenOne, whenZero);
  return condition.value ? whenOne : whenZero;
}

export function isZero({ value, unknown }: Bits): boolean {
  return value === 0n && unknown === 0n;
}

/** The `and` of two single bits. */
export function bothHold(left: Bits, right: Bits): Bits {
  if (isZero(left) || isZero(right)) return zeroBits;
  return left.unknown ? left : right;
}

/** The numbers below `limit` that an index or address may stand for, in rising order. */
export function* valuesBelow({ value, unknown }: Bits, limit: number): Generator<number> {
  if (value >= limit) return;
  const fixed = Number(value);
  const free = Number(unknown & mask(bitsToCount(limit)));
  let chosen = 0;
  do {
    yield fixed | chosen;
    chosen = (chosen - free) & free;
  } while (chosen !== 0 && (fixed | chosen) < limit);
}

/** Whether an index or address may be `limit` or more. */
export function mayReach({ value, unknown }: Bits, limit: number): boolean {
  return (value | unknown) >= limit;
}
