/** Verilog's operators on integers, as operators of the IR. Elaboration has given the operands their widths. */
import { bitLength, fits, known, mask, sameBits } from '../../../ir/core/bits.js';
import { both, inverse } from '../../../ir/logic/conditions.js';
import {
  type BinaryName,
  binary,
  cast,
  compare,
  constantLike,
  constantNear,
  knownValue,
  not,
  reduce,
  resize,
  select,
  slice,
} from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { Wildcards } from '../model/tree.js';
import { integerOf, moved, numberBits, plain, unknown, type Value, zOf } from '../model/values.js';
import { narrowest, rangeOf } from './ranges.js';

const operatorNames: Readonly<Record<string, BinaryName>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'rem',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};

export function truthBit(holds: boolean): RtlSignal {
  return numberBits(1, holds ? 1n : 0n);
}

/** 1 when any bit is 1. */
export function truthOf({ bits }: Value): RtlSignal {
  return reduce('reduceOr', bits.constant ? bits : narrowest(bits, bits.type.signed));
}

function shifted(operator: string, value: Value, distance: RtlSignal, signed: boolean): Value {
  const amount = distance.constant ? cast(distance, false) : narrowest(distance, false);
  const arithmetic = operator === '>>>' && signed;
  return moved([value], ([bits], isMask) => {
    const result = binary(
      operator[0] === '<' ? 'shl' : 'shr',
      operator[0] === '<' ? bits : cast(bits, arithmetic),
      amount,
    );
    return isMask ? (amount.constant?.unknown ? numberBits(bits.width, 0n) : cast(result, false)) : result;
  });
}

/** By repeated squaring. A negative exponent gives 0, except for the bases 1, -1 and 0. */
function power(given: RtlSignal, signed: boolean, exponent: RtlSignal, signedExponent: boolean): RtlSignal {
  const base = cast(given, false);
  if (base.constant?.unknown || exponent.constant?.unknown) return unknown(base.width);
  const { low, high } = rangeOf(exponent, signedExponent);
  const one = constantLike(base, 1n);
  const bits = slice(exponent, 0, high > 0n ? bitLength(high) : 0);
  let result = knownValue(base) === 2n ? binary('shl', one, bits) : one;
  for (let at = 0, square = base; at < bits.width && knownValue(base) !== 2n; at++) {
    if (at > 0) square = binary('mul', square, square);
    const taken = slice(bits, at, 1);
    if (knownValue(taken) !== 0n)
      result = select(taken, knownValue(result) === 1n ? square : binary('mul', result, square), result);
  }
  if (low >= 0n) return result;
  const is = (value: bigint): RtlSignal => compare('eq', base, constantLike(base, value));
  const others = select(is(0n), unknown(base.width), select(is(1n), one, constantLike(base, 0n)));
  const reciprocal = signed ? select(is(-1n), select(slice(exponent, 0, 1), base, one), others) : others;
  return select(slice(exponent, exponent.width - 1, 1), reciprocal, result);
}

/** `signed` is the sign of the result. `signedRight` counts only for an exponent. */
export function applyBinary(operator: string, left: Value, right: Value, signed: boolean, signedRight: boolean): Value {
  if (operator[0] === '<' || operator[0] === '>') return shifted(operator, left, right.bits, signed);
  if (operator === '**') return plain(power(left.bits, signed, right.bits, signedRight));
  const name = operatorNames[operator] ?? 'xor';
  // A parameter that decides the result makes it a constant, as with `&&` and `||`. This holds for an `x` or a `z` too.
  const deciding = operator === '&' ? 0n : operator === '|' ? mask(left.bits.width) : undefined;
  if (deciding !== undefined && [left, right].some(({ bits }) => knownValue(bits) === deciding))
    return plain(numberBits(left.bits.width, deciding));
  // Only these two depend on the sign. The others keep the one that their operands have, which saves a cast.
  const asSigned =
    name === 'div' || name === 'rem' ? signed : signed && (left.bits.type.signed || right.bits.type.signed);
  const result = binary(name, cast(left.bits, asSigned), cast(right.bits, asSigned), 'x');
  return plain(operator in operatorNames ? result : not(result));
}

/** Both sides at the least width that keeps their numbers, since an unsized literal makes most comparisons 32 bits wide. */
function narrowed(left: RtlSignal, right: RtlSignal, signed: boolean): [RtlSignal, RtlSignal] {
  const sides = [left, right].map((side) => (side.constant ? cast(side, signed) : narrowest(side, signed)));
  const variable = sides.filter(({ constant }) => !constant);
  const asSigned = variable.some(({ type }) => type.signed);
  const width = Math.max(...variable.map(({ type }) => type.width + Number(asSigned && !type.signed)));
  const fitsIn = (side: RtlSignal): boolean => {
    const number = integerOf(plain(side), signed);
    return !side.constant || (number !== undefined && fits(number, { width, signed: asSigned }));
  };
  if (variable.length === 0 || width >= left.width || !sides.every(fitsIn))
    return [cast(left, signed), cast(right, signed)];
  return [cast(resize(sides[0], width), asSigned), cast(resize(sides[1], width), asSigned)];
}

export function equal(left: RtlSignal, right: RtlSignal, signed = false): RtlSignal {
  if (left.constant && right.constant) return compare('eq', cast(left, false), cast(right, false));
  const [first, second] = narrowed(left, right, signed);
  const [fixed, other] = first.constant ? [first, second] : [second, first];
  const value = first.width === 1 ? knownValue(fixed) : undefined;
  if (value === undefined) return compare('eq', first, second);
  return value ? cast(other, false) : inverse(cast(other, false));
}

export function less(op: 'lt' | 'le', left: RtlSignal, right: RtlSignal, signed: boolean): RtlSignal {
  if (left.constant && right.constant) return compare(op, cast(left, signed), cast(right, signed));
  return compare(op, ...narrowed(left, right, signed));
}

export function negated(condition: RtlSignal): RtlSignal {
  const { operator } = condition;
  return operator?.op === 'eq' ? compare('ne', operator.operands[0], operator.operands[1]) : inverse(condition);
}

/** The bits of a constant that match any bit. */
export function wildcardsOf({ bits, z }: Value, wildcards: Wildcards): bigint {
  if (wildcards === 'none') return 0n;
  if (bits.constant) return wildcards === 'xz' ? bits.constant.unknown : (z?.constant?.value ?? 0n);
  // A concatenation of signals and constants has its wildcards in the constants.
  const parts = bits.operator?.op === 'concat' ? bits.operator.operands : [];
  const unknowns = parts.reduce(
    (above, { width, constant }) => (above << BigInt(width)) | (constant?.unknown ?? 0n),
    0n,
  );
  return wildcards === 'xz' ? unknowns : unknowns & (z?.constant?.value ?? 0n);
}

/** `===` on the bits outside `ignored`. Hardware has no `x`, so a signal never equals one. */
export function identical(left: Value, right: Value, signed: boolean, ignored = 0n): RtlSignal {
  const { width } = left.bits;
  const care = mask(width) & ~ignored;
  const masked = (bits: RtlSignal, kept: bigint): RtlSignal =>
    kept === mask(width)
      ? bits
      : binary('and', cast(bits, false), constantNear(bits, cast(bits, false).type, known(kept)));
  const floatsAlike = left.z || right.z ? equal(masked(zOf(left), care), masked(zOf(right), care)) : truthBit(true);
  const [first, second] = [left, right].map(({ bits }) => masked(bits, care).constant);
  if (left.bits.constant && right.bits.constant && first && second)
    return both(floatsAlike, truthBit(sameBits(first, second)));
  const fixed = [left, right].find(({ bits }) => bits.constant);
  const floats = fixed?.z?.constant?.value ?? 0n;
  if ((fixed?.bits.constant?.unknown ?? 0n) & care & ~floats) return truthBit(false);
  const compared = care & ~floats;
  if (compared === 0n) return floatsAlike;
  return both(
    floatsAlike,
    equal(masked(left.bits, compared), masked(right.bits, compared), signed && compared === mask(width)),
  );
}

/** `==?`: an `x` or `z` on the right matches any bit. */
export function matchesWildcards(left: Value, right: Value, signed: boolean): RtlSignal {
  const ignored = wildcardsOf(right, 'xz');
  if (ignored === 0n) return equal(left.bits, right.bits, signed);
  const masked = ({ bits }: Value): RtlSignal => binary('and', cast(bits, false), numberBits(bits.width, ~ignored));
  return equal(masked(left), masked(right));
}

export function applyComparison(operator: string, left: Value, right: Value, signed: boolean): RtlSignal {
  if (operator[0] === '<') return less(operator === '<' ? 'lt' : 'le', left.bits, right.bits, signed);
  if (operator[0] === '>') return less(operator === '>' ? 'lt' : 'le', right.bits, left.bits, signed);
  const same =
    operator.length === 2
      ? equal(left.bits, right.bits, signed)
      : operator[2] === '?'
        ? matchesWildcards(left, right, signed)
        : identical(left, right, signed);
  return operator[0] === '!' ? negated(same) : same;
}
