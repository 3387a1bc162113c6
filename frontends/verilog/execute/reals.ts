/** Real numbers. They exist only as constants. */
import type { RtlSignal } from '../../../ir/signal.js';
import { integerOf, numberBits, plain, realOf, realValue, unknown, type Value } from '../model/values.js';
import { unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { truthBit } from './operators.js';

function refuse(at: Position): never {
  unsupported(at, 'a real number that is no constant', 'use fixed point');
}

export function numberIn(value: Value, at: Position): number {
  return realOf(value) ?? refuse(at);
}

/** An `x` counts as 0. */
export function toReal({ bits }: Value, signed: boolean, at: Position): Value {
  if (!bits.constant) refuse(at);
  return realValue(Number(integerOf(plain(numberBits(bits.width, bits.constant.value)), signed)));
}

export function wholeValue(number: number, width: number): Value {
  return plain(Number.isFinite(number) ? numberBits(width, BigInt(number)) : unknown(width));
}

/** Rounds to the nearest integer, and a half away from zero. */
export function fromReal(value: Value, width: number, at: Position): Value {
  const number = numberIn(value, at);
  return wholeValue(Math.sign(number) * Math.round(Math.abs(number)), width);
}

export function applyReal(operator: string, left: number, right: number): Value {
  if (operator === '+' || operator === '-') return realValue(operator === '+' ? left + right : left - right);
  return realValue(operator === '*' ? left * right : operator === '/' ? left / right : left ** right);
}

export function compareReals(operator: string, left: number, right: number): RtlSignal {
  if (operator[0] === '<') return truthBit(operator === '<' ? left < right : left <= right);
  if (operator[0] === '>') return truthBit(operator === '>' ? left > right : left >= right);
  return truthBit((left === right) === (operator[0] === '='));
}

/** The system functions from reals to a real. */
export const realFunctions: ReadonlyMap<string, (...operands: number[]) => number> = new Map(
  Object.entries({
    $ln: Math.log,
    $log10: Math.log10,
    $exp: Math.exp,
    $sqrt: Math.sqrt,
    $pow: Math.pow,
    $floor: Math.floor,
    $ceil: Math.ceil,
    $sin: Math.sin,
    $cos: Math.cos,
    $tan: Math.tan,
    $asin: Math.asin,
    $acos: Math.acos,
    $atan: Math.atan,
    $atan2: Math.atan2,
    $hypot: Math.hypot,
    $sinh: Math.sinh,
    $cosh: Math.cosh,
    $tanh: Math.tanh,
    $asinh: Math.asinh,
    $acosh: Math.acosh,
    $atanh: Math.atanh,
  }),
);
