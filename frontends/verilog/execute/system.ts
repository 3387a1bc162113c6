/** The system functions that depend on the values of their arguments. Elaboration answers those that depend on types. */
import { bitLength, formatBits } from '../../../ir/core/bits.js';
import { both } from '../../../ir/logic/conditions.js';
import { binary, cast, constantLike, knownValue, not, resize, select, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import type { ExpressionOf } from '../model/tree.js';
import { numberBits, plain, realValue, unknown, type Value } from '../model/values.js';
import { unsupported } from '../text/faults.js';
import { equal, truthBit, truthOf } from './operators.js';
import { narrowest } from './ranges.js';
import { numberIn, realFunctions, wholeValue } from './reals.js';

/** As a tree of adders, each just as wide as its sum. */
function countOnes(bits: RtlSignal): RtlSignal {
  const { width, constant } = bits;
  if (constant)
    return numberBits(bitLength(BigInt(width)), BigInt(formatBits(constant, width).replace(/[^1]/g, '').length));
  if (width === 1) return cast(bits, false);
  const half = width >> 1;
  const [low, high] = [slice(bits, 0, half), slice(bits, half, width - half)].map((part) =>
    resize(countOnes(part), bitLength(BigInt(width))),
  );
  return binary('add', low, high);
}

function ceilingLog2(given: RtlSignal): RtlSignal {
  if (given.constant) {
    const value = knownValue(given);
    return value === undefined ? unknown(32) : numberBits(32, BigInt(value > 0n ? bitLength(value - 1n) : 0));
  }
  const bits = narrowest(given, false);
  const below = binary('sub', bits, constantLike(bits, 1n));
  const width = bitLength(BigInt(bits.width));
  let result = numberBits(width, 0n);
  for (let at = 0; at < bits.width; at++)
    result = select(slice(below, at, 1), numberBits(width, BigInt(at + 1)), result);
  return select(truthOf(plain(bits)), result, numberBits(width, 0n));
}

function atMostOneHot(given: RtlSignal): RtlSignal {
  const bits = given.constant ? numberBits(given.width, given.constant.value) : cast(given, false);
  return equal(binary('and', bits, binary('sub', bits, constantLike(bits, 1n))), constantLike(bits, 0n));
}

/** Hardware has only 0 and 1, so a signal has no other digits to count. */
function countDigits({ bits, z }: Value, wanted: readonly Value[]): RtlSignal {
  const digitOf = (each: Value): string =>
    each.z ? 'z' : formatBits(slice(each.bits, 0, 1).constant ?? { value: 0n, unknown: 1n }, 1);
  const floats = z ?? numberBits(bits.width, 0n);
  const unknowns = binary('and', numberBits(bits.width, bits.constant?.unknown ?? 0n), not(floats));
  const planes: Readonly<Record<string, RtlSignal>> = { 0: not(bits), 1: bits, x: unknowns, z: floats };
  const counts = [...new Set(wanted.map(digitOf))].map((digit) => resize(countOnes(planes[digit]), 32));
  return counts.reduce((sum, count) => binary('add', sum, count));
}

export function applySystem({ name, type, at }: ExpressionOf<'system'>, values: readonly Value[]): Value {
  const [first] = values;
  const widened = (bits: RtlSignal): Value => plain(resize(bits, type.width));
  switch (name) {
    case '$clog2':
      return widened(ceilingLog2(first.bits));
    case '$countones':
      return widened(countOnes(first.bits));
    case '$countbits':
      return plain(countDigits(first, values.slice(1)));
    case '$onehot':
      return plain(
        both(
          atMostOneHot(first.bits),
          first.bits.constant ? truthBit(first.bits.constant.value !== 0n) : truthOf(first),
        ),
      );
    case '$onehot0':
      return plain(atMostOneHot(first.bits));
    case '$isunknown':
      return plain(
        first.z && !first.bits.constant ? truthOf(plain(first.z)) : truthBit(Boolean(first.bits.constant?.unknown)),
      );
    case '$rtoi':
      return wholeValue(Math.trunc(numberIn(first, at)), type.width);
    case '$realtobits':
    case '$bitstoreal':
      return first;
  }
  const compute = realFunctions.get(name) ?? unsupported(at, `\`${name}\``);
  return realValue(compute(...values.map((each) => numberIn(each, at))));
}
