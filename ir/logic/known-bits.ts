/** Finds the bits of a signal that are the same for all inputs. In this file, `x` stands for a bit that can vary. */
import { type Bits, bitLength, mask, numberOf, oneBit, unknownBits, zeroBits } from '../core/bits.js';
import { type Operator, type OperatorName, operatorRules } from '../core/operators.js';
import type { Type } from '../core/types.js';
import type { RtlSignal } from '../signal.js';

/** No value with these known bits is larger, read as unsigned. */
export function largest({ value, unknown }: Bits): bigint {
  return value | unknown;
}

/** The lowest and the highest number with these known bits. */
function rangeOf(bits: Bits, type: Type): readonly [bigint, bigint] {
  const sign = type.signed && type.width > 0 ? bits.unknown & (1n << BigInt(type.width - 1)) : 0n;
  return [numberOf(bits.value | sign, type), numberOf(largest(bits) ^ sign, type)];
}

function ordered({ op, operands: [{ type }] }: Operator, left: Bits, right: Bits): Bits {
  const [leftLow, leftHigh] = rangeOf(left, type);
  const [rightLow, rightHigh] = rangeOf(right, type);
  const margin = op === 'le' ? 1n : 0n;
  if (leftHigh < rightLow + margin) return oneBit;
  return leftLow >= rightHigh + margin ? zeroBits : unknownBits(1);
}

/** The known bits of a result, given those of its operands. */
export function knownBitsOf(operator: Operator, operands: readonly Bits[]): Bits {
  const { op, type } = operator;
  const [left, right] = operands;
  const atMost = (bound: bigint): Bits => unknownBits(Math.min(type.width, bitLength(bound)));
  if (operands.some(({ unknown }) => unknown !== 0n)) {
    if (op === 'lt' || op === 'le') return ordered(operator, left, right);
    if (op === 'add') return atMost(largest(left) + largest(right));
    if (op === 'mul') return atMost(largest(left) * largest(right));
    const shrinks = op === 'shr' ? right.unknown !== 0n : (op === 'div' || op === 'rem') && largest(right) !== 0n;
    if (shrinks && (!type.signed || largest(left) === 0n)) return atMost(largest(left));
    if (op === 'shl' && right.unknown && (largest(right) < type.width || largest(left) === 0n)) {
      return largest(left) === 0n ? zeroBits : atMost(largest(left) << largest(right));
    }
  }
  return operatorRules[op].evaluate(operands, operator);
}

/** One `x` in an operand can make every bit of these `x`, even a bit that all defined operands agree on. */
const spreadsUnknown: ReadonlySet<OperatorName> = new Set(['add', 'mul', 'div', 'rem', 'shl', 'shr']);

/**
 * The known bits of the signals of a netlist, learnt one operator at a time, operands first. Unless a signal is
 * constant as a whole, its known bits hold for inputs with `x` too, so a mask over them is safe to drop.
 */
export class KnownBits {
  /** Only signals with a known bit have an entry. */
  readonly #known = new Map<RtlSignal, Bits>();

  /** Works out the known bits of an operator's result, and returns them if there are any. */
  learn(operator: Operator): Bits | undefined {
    const { op, operands, result } = operator;
    if (op !== 'extend' && !operands.some((operand) => operand.constant || this.#known.has(operand))) return undefined;
    const inputs = operands.map((operand) => this.bits(operand));
    let bits = knownBitsOf(operator, inputs);
    if (bits.unknown !== 0n && spreadsUnknown.has(op)) bits = operatorRules[op].evaluate(inputs, operator);
    if (bits.unknown === mask(result.width)) return undefined;
    this.#known.set(result, bits);
    return bits;
  }

  bits(signal: RtlSignal): Bits {
    return signal.constant ?? this.#known.get(signal) ?? unknownBits(signal.width);
  }

  /** The number of low bits outside which the signal is 0. */
  significant(signal: RtlSignal): number {
    const bits = signal.constant ?? this.#known.get(signal);
    return bits ? bitLength(largest(bits)) : signal.width;
  }
}
