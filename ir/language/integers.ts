/** The methods of a signal that are built from its other methods, such as `min`, `bytes` and `toGray`. */
import { choiceOf } from '../builder/declare.js';
import { matching } from '../builder/operands.js';
import { uint } from '../core/types.js';
import { cast, compare, select, slice } from '../logic/expressions.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { Vec } from './vec.js';

export function extreme(method: 'min' | 'max', left: RtlSignal, operand: Operand): RtlSignal {
  const right = matching(method, left, operand);
  const less = compare('lt', left, right);
  return method === 'min' ? select(less, left, right) : select(less, right, left);
}

/** The signal in pieces of `width` bits, the least significant first. */
export function pieces(signal: RtlSignal, width: number): Vec<RtlSignal> {
  if (signal.width % width !== 0)
    fail('type', `${signal} has ${signal.width} bits, which are no whole bytes`, '`resize` it first');
  return new Vec(
    uint(width),
    Array.from({ length: signal.width / width }, (_, index) => slice(signal, index * width, width)),
  );
}

export function bytes(signal: RtlSignal, order: 'little' | 'big' | undefined): Vec<RtlSignal> {
  return choiceOf('order', order, ['little', 'big']) === 'big' ? pieces(signal, 8).reversed() : pieces(signal, 8);
}

export function toGray(signal: RtlSignal): RtlSignal {
  const bits = cast(signal, false);
  return bits.xor(bits.shr(1));
}

/** Each bit is the XOR of itself and all higher bits. Shifts by 1, 2, 4 and so on compute that in logarithmic depth. */
export function fromGray(signal: RtlSignal): RtlSignal {
  let bits = cast(signal, false);
  for (let distance = 1; distance < signal.width; distance *= 2) bits = bits.xor(bits.shr(distance));
  return bits;
}
