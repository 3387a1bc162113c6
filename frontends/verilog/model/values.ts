/**
 * The values that code computes. Constants and signals are both `RtlSignal`s, since the IR's operators fold constants. So each
 * rule of the language is written once. The IR has no `z`, so a value carries a mask of the bits that float.
 */
import { type Bits, known, mask, numberOf, unknownBits } from '../../../ir/core/bits.js';
import { uint } from '../../../ir/core/types.js';
import { cast, concatenate, freeConstant, knownValue, resize, select, slice } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
// Loading the class lets constants be created.
import '../../../ir/signal.js';
import type { Type } from './types.js';

export interface Value {
  /** Its sign means nothing: each operator takes the sign from its expression's type. A bit that floats is `x` here. */
  readonly bits: RtlSignal;
  /** A 1 for each bit that is `z`. Missing if none can be. */
  readonly z: RtlSignal | undefined;
}

export function plain(bits: RtlSignal): Value {
  return { bits, z: undefined };
}

export function withZ(bits: RtlSignal, z: RtlSignal | undefined): Value {
  return { bits, z: z && knownValue(z) !== 0n ? z : undefined };
}

export function constantBits(width: number, bits: Bits): RtlSignal {
  return freeConstant(uint(width), bits);
}

/** A number, wrapped to fit. */
export function numberBits(width: number, value: bigint): RtlSignal {
  return constantBits(width, known(value & mask(width)));
}

export function unknown(width: number): RtlSignal {
  return constantBits(width, unknownBits(width));
}

export function floating(width: number): Value {
  return withZ(unknown(width), numberBits(width, -1n));
}

/** What a variable of this type holds before it is assigned, and what a select out of its range gives. */
export function unassigned(width: number, { fourState }: Type): RtlSignal {
  return fourState ? unknown(width) : numberBits(width, 0n);
}

export function zOf({ bits, z }: Value): RtlSignal {
  return z ?? numberBits(bits.width, 0n);
}

/** Applies an operation that only moves bits, and so moves each `z` too. */
export function moved(values: readonly Value[], move: (planes: RtlSignal[], isMask: boolean) => RtlSignal): Value {
  const bits = move(
    values.map((each) => each.bits),
    false,
  );
  return values.some(({ z }) => z) ? withZ(bits, move(values.map(zOf), true)) : plain(bits);
}

export function sliceOf(value: Value, offset: number, width: number): Value {
  if (width === value.bits.width) return value;
  return withZ(slice(value.bits, offset, width), value.z && slice(value.z, offset, width));
}

/** The most significant part first. */
export function joined(parts: readonly Value[]): Value {
  return parts.length === 1 ? parts[0] : moved(parts, (planes) => concatenate(planes));
}

export function resized(value: Value, width: number, signed: boolean): Value {
  if (width <= value.bits.width) return sliceOf(value, 0, width);
  return withZ(resize(cast(value.bits, signed), width), value.z && cast(resize(cast(value.z, signed), width), false));
}

export function chosen(condition: RtlSignal, whenOne: Value, whenZero: Value): Value {
  return moved([whenOne, whenZero], ([one, zero]) => {
    const signed = one.constant ? zero.type.signed : one.type.signed;
    return select(condition, cast(one, signed), cast(zero, signed));
  });
}

/** The number that a constant without `x` stands for. */
export function integerOf({ bits }: Value, signed: boolean): bigint | undefined {
  const value = knownValue(bits);
  return value === undefined ? undefined : numberOf(value, { width: bits.width, signed });
}

const scratch = new DataView(new ArrayBuffer(8));

export function realValue(number: number): Value {
  scratch.setFloat64(0, number);
  return plain(numberBits(64, scratch.getBigUint64(0)));
}

/** The number that a constant of type `real` stands for. */
export function realOf({ bits }: Value): number | undefined {
  if (!bits.constant) return undefined;
  scratch.setBigUint64(0, bits.constant.value);
  return scratch.getFloat64(0);
}

export function stringValue(bytes: readonly number[]): Value {
  const digits = bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('');
  return plain(numberBits(Math.max(1, bytes.length) * 8, BigInt(`0x0${digits}`)));
}

/** The characters of a constant, without the zeros that pad them. */
export function bytesIn({ bits }: Value): Uint8Array {
  const value = bits.constant?.value ?? 0n;
  const digits = value === 0n ? '' : value.toString(16);
  return Uint8Array.from(digits.padStart(digits.length + (digits.length % 2), '0').match(/../g) ?? [], (pair) =>
    Number.parseInt(pair, 16),
  );
}

export function textIn(value: Value): string {
  return new TextDecoder().decode(bytesIn(value));
}
