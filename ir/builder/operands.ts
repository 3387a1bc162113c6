/** Checks what users pass to the methods of a signal, and turns literals into constants. */
import { type Bits, bitLength, fits, formatRange, known, mask, parseBits } from '../core/bits.js';
import { isSignal } from '../core/new-signal.js';
import {
  bitsToCount,
  bitType,
  checkType,
  failCount,
  sameType,
  sint,
  type Type,
  typeName,
  typeOf,
  uint,
} from '../core/types.js';
import * as expressions from '../logic/expressions.js';
import type { Literal, Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';

/** Refuses a promise, which is what an async callback returns in place of its value. */
export function refusePromise(given: unknown): void {
  if (given instanceof Promise) {
    fail(
      'builder',
      'expected a value, not the promise of an async function',
      'await what you need first, and keep the callback synchronous',
    );
  }
}

export function integerOf(literal: Literal): bigint {
  if (typeof literal === 'bigint' || typeof literal === 'boolean' || Number.isSafeInteger(literal))
    return BigInt(literal);
  if (typeof literal !== 'number') {
    refusePromise(literal);
    const given = typeof literal === 'object' && literal !== null ? 'an object' : `\`${String(literal)}\``;
    fail('type', `expected a signal or a number, not ${given}`);
  }
  if (!Number.isInteger(literal)) fail('literal', `${literal} is not a whole number`);
  fail('literal', `${literal} is too large for a JavaScript number to be exact`, 'write it as a bigint, with an `n`');
}

function narrowestType(value: bigint, signed: boolean = value < 0n): Type {
  return signed ? sint(bitLength(value < 0n ? ~value : value) + 1) : uint(Math.max(1, bitLength(value)));
}

/** The bits of a literal that must fit `type`. */
export function bitsOf(literal: Literal, type: Type): Bits {
  const value = integerOf(literal);
  if (!fits(value, type)) {
    const range = `${typeName(type)} holds ${formatRange(type)}`;
    const help = `it needs ${typeName(narrowestType(value, type.signed || value < 0n))}`;
    fail('literal', `${value} does not fit ${typeName(type)}`, type.width <= 64 ? `${range}; ${help}` : help);
  }
  return known(value & mask(type.width));
}

/** The operand as a signal of exactly `type`. `expected` says, for a message, what has that type. */
export function typed(operand: Operand, type: Type, expected: () => string): RtlSignal {
  if (!isSignal(operand)) return expressions.freeConstant(type, bitsOf(operand, type));
  if (sameType(operand.type, type)) return operand;
  const resize = operand.width === type.width ? '' : `.resize(${type.width})`;
  const cast = operand.type.signed === type.signed ? '' : type.signed ? '.asSigned()' : '.asUnsigned()';
  const name = operand.name ? operand.toString() : 'the value';
  const message = `${expected()} is ${typeName(type)}, but ${name} is ${typeName(operand.type)}`;
  fail('type', message, `convert ${name} with \`${resize}${cast}\``);
}

export function matching(method: string, left: RtlSignal, right: Operand): RtlSignal {
  return typed(right, left.type, () => `in \`${method}\`, ${left.name ? left.toString() : 'the left side'}`);
}

export function condition(operand: Operand, role = 'a condition'): RtlSignal {
  if (!isSignal(operand)) return typed(operand, bitType, () => role);
  if (operand.width === 1) return expressions.cast(operand, false);
  const message = `${role} is one bit, but ${operand.name ? operand.toString() : 'this one'} is ${typeName(operand.type)}`;
  fail('type', message, 'compare it, as in `.ne(0)`, or pick a bit with `.bit(0)`');
}

export function unsigned(operand: Operand, role: string): RtlSignal {
  if (isSignal(operand)) {
    if (!operand.type.signed) return operand;
    fail('type', `${role} is unsigned, but this one is ${typeName(operand.type)}`, 'convert it with `.asUnsigned()`');
  }
  const value = integerOf(operand);
  if (value < 0n) fail('literal', `${role} cannot be negative, as ${value} is`);
  return constant(value);
}

export function count(value: number, role: string): number {
  if (!Number.isInteger(value) || value < 0) failCount('literal', role, value);
  return value;
}

export function binary(op: expressions.BinaryName, left: RtlSignal, right: Operand): RtlSignal {
  return expressions.binary(op, left, matching(op, left, right));
}

export function growing(op: 'add' | 'sub' | 'mul', left: RtlSignal, operand: Operand): RtlSignal {
  const right = isSignal(operand) ? operand : constant(operand);
  const signed = left.type.signed || right.type.signed;
  const needed = ({ type }: RtlSignal): number => type.width + (signed && !type.signed ? 1 : 0);
  const width = op === 'mul' ? left.width + right.width : Math.max(needed(left), needed(right)) + 1;
  const widen = (side: RtlSignal): RtlSignal => expressions.cast(expressions.resize(side, width), signed);
  return expressions.cast(expressions.binary(op, widen(left), widen(right)), signed || op === 'sub');
}

export function rotate(direction: 'left' | 'right', vector: RtlSignal, operand: Operand): RtlSignal {
  const { binary, cast, concatenate, constantLike, resize, slice } = expressions;
  const amount = unsigned(operand, 'a rotation amount');
  const { width, type } = vector;
  if (width <= 1 || amount.width === 0) return vector;
  const fixed = expressions.knownValue(amount);
  if (fixed !== undefined) {
    const distance = Number(fixed % BigInt(width));
    const cut = direction === 'right' ? distance : width - distance;
    return cast(concatenate([slice(vector, 0, cut), slice(vector, cut, width - cut)]), type.signed);
  }
  const places = bitsToCount(width);
  const wraps = width === 2 ** places;
  const reduced = wraps || amount.width < places ? amount : binary('rem', amount, constantLike(amount, BigInt(width)));
  const distance = resize(reduced, places);
  // At a power of two the opposite distance wraps from the width to 0, where both halves are the vector itself.
  const opposite = wraps
    ? expressions.negate(distance)
    : binary('sub', constantLike(distance, BigInt(width)), distance);
  const [up, down] = direction === 'left' ? [distance, opposite] : [opposite, distance];
  const bits = cast(vector, false);
  return cast(binary('or', binary('shl', bits, up), binary('shr', bits, down)), type.signed);
}

export function range(vector: RtlSignal, high: number, low: number): RtlSignal {
  if (high < low - 1) fail('index', `\`slice(${high}, ${low})\` runs upward`, `write \`slice(${low}, ${high})\``);
  return part(vector, low, high - low + 1);
}

export function part(vector: RtlSignal, offset: number | RtlSignal, width: number): RtlSignal {
  count(width, 'a width');
  if (isSignal(offset)) return expressions.dynamicPart(vector, unsigned(offset, 'an index'), width, 'zero');
  const low = Number(integerOf(offset));
  if (low < 0 || low + width > vector.width) {
    const bits = width === 1 ? `bit ${low} is` : `bits ${low + width - 1} to ${low} are`;
    fail('index', `${bits} out of range for ${vector}`, `it has ${vector.width} bits, counted from 0`);
  }
  return expressions.slice(vector, low, width);
}

/**
 * A constant that any netlist can use. A string holds binary digits and `x`, most significant first. Without a type,
 * the constant has the narrowest one that fits.
 */
export function constant<W extends number = number>(value: Literal | string, type?: Type<W>): RtlSignal<W> {
  if (typeof value !== 'string') {
    const actual = type ? checkType(type) : narrowestType(integerOf(value));
    return expressions.freeConstant(actual, bitsOf(value, actual));
  }
  const digits = value.replaceAll('_', '');
  if (/[^01x]/i.test(digits)) fail('literal', `\`${value}\` holds more than the digits 0, 1 and x`);
  if (type && checkType(type).width !== digits.length) {
    fail('literal', `\`${value}\` has ${digits.length} digits, but ${typeName(type)} has ${type.width} bits`);
  }
  return expressions.freeConstant(typeOf(type?.signed ?? false, digits.length), parseBits(digits));
}

export function sized(operand: RtlSignal, role: string): RtlSignal {
  if (isSignal(operand)) return operand;
  if (Array.isArray(operand))
    fail('type', `${role} takes signals, not an array`, 'spread it, as in `concat(...parts)`');
  fail('type', `${role} needs a width, which ${integerOf(operand)} lacks`, 'give it one, as in `constant(5, uint(8))`');
}

/** The parts side by side, most significant first. The result is unsigned. */
export function concat(...parts: readonly RtlSignal[]): RtlSignal {
  return expressions.concatenate(parts.map((each) => sized(each, '`concat`')));
}

/** `times` copies of a signal side by side. The result is unsigned. */
export function replicate(signal: RtlSignal, times: number): RtlSignal {
  return expressions.repeat(sized(signal, '`replicate`'), count(times, 'the count of `replicate`'));
}

export function mux(select: Operand, whenOne: Operand, whenZero: Operand): RtlSignal {
  const model = isSignal(whenOne) ? whenOne : whenZero;
  if (!isSignal(model)) {
    fail('type', '`mux` cannot tell its type from two literals', 'give one a type, as in `constant(5, uint(8))`');
  }
  const arm = (operand: Operand): RtlSignal => typed(operand, model.type, () => 'the first value of `mux`');
  return expressions.select(condition(select), arm(whenOne), arm(whenZero));
}
