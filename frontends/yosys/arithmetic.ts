/** Rules that turn Yosys's arithmetic and shift cells into operators. Yosys's `simlib.v` defines those cells. */
import { unknownBits } from '../../ir/core/bits.js';
import { bitsToCount, uint } from '../../ir/core/types.js';
import { both } from '../../ir/logic/conditions.js';
import {
  binary,
  cast,
  compare,
  concatenate,
  constantLike,
  dynamicPart,
  freeConstant,
  knownValue,
  negate,
  not,
  resize,
  select,
  slice,
} from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { zero } from './bit.js';
import type { Cell } from './cell.js';
import { sameWidthInputs, wrapping, wrappingUnary } from './logic.js';
import { multiplyAccumulate, multiplyAccumulateV2 } from './multiply-accumulate.js';
import {
  bothSigned,
  extended,
  fittedRule,
  isNonzero,
  operand,
  operands,
  plus,
  readNumber,
  rule,
  widthOf,
} from './operands.js';
import type { Rule, Wiring } from './wiring.js';

const signOf = (value: RtlSignal): RtlSignal => slice(value, value.width - 1, 1);

/** Whether `B` is signed and its sign bit is no constant 0. */
function mayBeNegative(cell: Cell): boolean {
  return cell.flag('B_SIGNED') && (cell.bits('B').at(-1) ?? zero) !== zero;
}

function division(op: 'div' | 'rem', floored: boolean): Rule {
  return fittedRule((cell, wiring) => {
    const width = Math.max(widthOf(cell, 'A'), widthOf(cell, 'B'), widthOf(cell, 'Y'), 1);
    const [a, b] = operands(cell, wiring, width).map((value) => cast(value, bothSigned(cell)));
    const result = binary(op, a, b, 'x');
    if (!floored || !bothSigned(cell)) return result;
    const roundedUp = both(binary('xor', signOf(a), signOf(b)), isNonzero(binary('rem', a, b, 'x')));
    const lowered = op === 'div' ? binary('sub', result, constantLike(result, 1n)) : binary('add', result, b);
    return select(roundedUp, lowered, result);
  });
}

/** Squares and multiplies, with one step for each bit of the exponent. */
function raised(base: RtlSignal, exponent: RtlSignal): RtlSignal {
  const unit = constantLike(base, 1n);
  if (knownValue(base) === 2n) return binary('shl', unit, exponent);
  let result = unit;
  let square = base;
  for (let index = 0; index < exponent.width; index++) {
    if (index > 0) square = binary('mul', square, square);
    const factor = select(slice(exponent, index, 1), square, unit);
    if (knownValue(factor) !== 1n) result = knownValue(result) === 1n ? factor : binary('mul', result, factor);
  }
  return result;
}

const power = rule((cell, wiring) => {
  const width = widthOf(cell, 'Y');
  const signed = cell.flag('A_SIGNED');
  const exponent = readNumber(wiring, cell.bits('B'));
  const result = raised(operand(cell, wiring, 'A', signed, width), exponent);
  if (!mayBeNegative(cell)) return result;
  // With a negative exponent, a base of 0 gives `x`. For a base of 1 or -1 the usual result is right, since only the
  // lowest bit of the exponent matters. Any other base gives 0.
  const base = operand(cell, wiring, 'A', signed, widthOf(cell, 'A') + 1);
  const equals = (value: bigint): RtlSignal => compare('eq', base, constantLike(base, value));
  const vanishing = select(equals(0n), freeConstant(uint(width), unknownBits(width)), constantLike(result, 0n));
  return select(signOf(exponent), select(binary('or', equals(1n), equals(-1n)), result, vanishing), result);
});

/** `A`, at least as wide as the result. */
function shifted(cell: Cell, wiring: Wiring): RtlSignal {
  return operand(cell, wiring, 'A', cell.flag('A_SIGNED'), Math.max(widthOf(cell, 'A'), widthOf(cell, 'Y')));
}

const shiftLeft = rule((cell, wiring) => {
  const value = operand(cell, wiring, 'A', cell.flag('A_SIGNED'), widthOf(cell, 'Y'));
  return binary('shl', value, readNumber(wiring, cell.bits('B')));
});

function shiftRight(arithmetic: boolean): Rule {
  return fittedRule((cell, wiring) => {
    const value = cast(shifted(cell, wiring), arithmetic && cell.flag('A_SIGNED'));
    return binary('shr', value, readNumber(wiring, cell.bits('B')));
  });
}

/** To the right, or to the left by a negative amount. */
const shiftEitherWay = fittedRule((cell, wiring) => {
  const value = shifted(cell, wiring);
  const amount = readNumber(wiring, cell.bits('B'));
  const right = binary('shr', value, amount);
  return mayBeNegative(cell) ? select(signOf(amount), binary('shl', value, negate(amount)), right) : right;
});

/** `A[B +: Y_WIDTH]`. A negative `B` can still reach the low bits of `A`, so `A` is padded below. */
const indexedPart = rule((cell, wiring) => {
  const vector = operand(cell, wiring, 'A');
  const index = readNumber(wiring, cell.bits('B'));
  const width = widthOf(cell, 'Y');
  if (vector.width === 0 || width === 0) return freeConstant(uint(width), unknownBits(width));
  if (!mayBeNegative(cell)) return dynamicPart(vector, index, width, 'x');
  const padded = concatenate([vector, freeConstant(uint(width - 1), unknownBits(width - 1))]);
  // The index gets an extra bit. So if it is still negative after the addition, it reads as out of range.
  const wide = extended(index, true, Math.max(index.width, bitsToCount(padded.width) + 1));
  return dynamicPart(padded, plus(wide, constantLike(wide, BigInt(width - 1))), width, 'x');
});

/** The sum of two words and a carry, and the carry into each bit. */
function added(a: RtlSignal, b: RtlSignal, carry: RtlSignal): [sum: RtlSignal, carries: RtlSignal] {
  const sum = plus(binary('add', a, b), resize(carry, a.width));
  return [sum, binary('xor', sum, binary('xor', a, b))];
}

const majority = (a: RtlSignal, b: RtlSignal, c: RtlSignal): RtlSignal =>
  binary('or', binary('and', a, b), binary('and', binary('xor', a, b), c));

const arithmeticUnit: Rule = {
  outputs: ['X', 'Y', 'CO'],
  build(cell, wiring) {
    const [a, plain] = operands(cell, wiring, widthOf(cell, 'Y'));
    const inverts = wiring.readBit(cell.bit('BI'));
    const carry = wiring.readBit(cell.bit('CI'));
    const b = select(inverts, not(plain), plain);
    const [sum, carries] = added(a, b, carry);
    const subtracts = knownValue(inverts) === 1n && knownValue(carry) === 1n;
    return [binary('xor', a, b), subtracts ? binary('sub', a, plain) : sum, majority(a, b, carries)];
  },
};

const lookAheadCarry: Rule = {
  outputs: ['CO'],
  build(cell, wiring) {
    const [propagate, generate] = ['P', 'G'].map((port) => wiring.read(cell.bits(port, cell.width('CO'))));
    const [, carries] = added(binary('or', propagate, generate), generate, wiring.readBit(cell.bit('CI')));
    return [binary('or', generate, binary('and', propagate, carries))];
  },
};

const fullAdder: Rule = {
  outputs: ['X', 'Y'],
  build(cell, wiring) {
    const [a, b, c] = sameWidthInputs(cell, wiring, ['A', 'B', 'C']);
    return [majority(a, b, c), binary('xor', binary('xor', a, b), c)];
  },
};

export const arithmeticRules: Readonly<Record<string, Rule>> = {
  $neg: wrappingUnary(negate),
  $add: wrapping((a, b) => binary('add', a, b)),
  $sub: wrapping((a, b) => binary('sub', a, b)),
  $mul: wrapping((a, b) => binary('mul', a, b)),
  $div: division('div', false),
  $mod: division('rem', false),
  $divfloor: division('div', true),
  $modfloor: division('rem', true),
  $pow: power,
  $shl: shiftLeft,
  $sshl: shiftLeft,
  $shr: shiftRight(false),
  $sshr: shiftRight(true),
  $shift: shiftEitherWay,
  $shiftx: indexedPart,
  $alu: arithmeticUnit,
  $lcu: lookAheadCarry,
  $fa: fullAdder,
  $macc: multiplyAccumulate,
  $macc_v2: multiplyAccumulateV2,
};
