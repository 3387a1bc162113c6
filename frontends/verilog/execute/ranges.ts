/** What values a signal can have, as far as the operators that make it show. */
import { mask, numberOf } from '../../../ir/core/bits.js';
import { cast, knownValue, resize } from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

/** Only this many levels of operators are looked at. */
const deepest = 6;

function rising(left: bigint, right: bigint): [bigint, bigint] {
  return left < right ? [left, right] : [right, left];
}

function unsignedRange(signal: RtlSignal, depth: number): Range {
  const value = knownValue(signal);
  if (value !== undefined) return { low: value, high: value };
  const all = { low: 0n, high: mask(signal.width) };
  const { operator } = signal;
  if (!operator || depth === deepest || operator.operands.length > 4) return all;
  const ranges = operator.operands.map((operand) => unsignedRange(operand, depth + 1));
  const [first, second, third] = ranges;
  const unlessWrapped = (low: bigint, high: bigint): Range => (low >= 0n && high <= all.high ? { low, high } : all);
  const isPositive = !operator.operands[0].type.signed || first.high <= mask(operator.operands[0].width - 1);
  if (operator.op === 'cast' || (operator.op === 'extend' && isPositive)) return first;
  if (operator.op === 'slice')
    return unlessWrapped(first.low >> BigInt(operator.offset), first.high >> BigInt(operator.offset));
  if (operator.op === 'add') return unlessWrapped(first.low + second.low, first.high + second.high);
  if (operator.op === 'sub') return unlessWrapped(first.low - second.high, first.high - second.low);
  if (operator.op === 'mul') return unlessWrapped(first.low * second.low, first.high * second.high);
  if (operator.op === 'shl' && second.high < signal.width)
    return unlessWrapped(first.low << second.low, first.high << second.high);
  if (operator.op === 'and') return { low: 0n, high: rising(first.high, second.high)[0] };
  if (operator.op === 'shr' && isPositive) return { low: 0n, high: first.high };
  if (operator.op === 'mux') return { low: 0n, high: rising(second.high, third.high)[1] };
  if (operator.op !== 'concat') return all;
  return ranges.reduce((above, { low, high }, index) => {
    const width = BigInt(operator.operands[index].width);
    return { low: (above.low << width) | low, high: (above.high << width) | high };
  });
}

/** The lowest and the highest number that the bits can stand for. */
export function rangeOf(signal: RtlSignal, signed: boolean): Range {
  const { low, high } = unsignedRange(signal, 0);
  const type = { width: signal.width, signed };
  const highest = mask(signal.width - 1);
  if (!signed || high <= highest || low > highest) return { low: numberOf(low, type), high: numberOf(high, type) };
  return { low: ~highest, high: highest };
}

/** Whether a sum has a term that is subtracted. */
export function hasDifference({ operator }: RtlSignal, depth = 0): boolean {
  if (!operator || depth === deepest) return false;
  const { op, operands } = operator;
  if (op === 'sub' || op === 'neg') return true;
  return ['add', 'mul', 'shl', 'cast'].includes(op) && operands.some((each) => hasDifference(each, depth + 1));
}

/** The number of low bits that are always 0. */
export function lowZeros(signal: RtlSignal, depth = 0): number {
  const value = knownValue(signal);
  if (value !== undefined) return value === 0n ? signal.width : (value & -value).toString(2).length - 1;
  const { operator } = signal;
  if (!operator || depth === deepest) return 0;
  const { op, operands, offset } = operator;
  const of = (index: number): number => lowZeros(operands[index], depth + 1);
  if (op === 'cast' || op === 'extend' || (op === 'slice' && offset === 0)) return of(0);
  if (op === 'concat') return of(operands.length - 1);
  if (op === 'mul') return of(0) + of(1);
  if (op === 'add' || op === 'sub') return Math.min(of(0), of(1));
  return op === 'shl' ? Math.min(signal.width, of(0) + Number(knownValue(operands[1]) ?? 0n)) : 0;
}

/** The same number without the bits that only extend it. Its sign says how to read it. */
export function narrowest(signal: RtlSignal, signed: boolean): RtlSignal {
  const inner = signal.operator?.op === 'cast' ? signal.operator.operands[0] : signal;
  const source = inner.operator?.op === 'extend' ? inner.operator.operands[0] : undefined;
  if (source && (signed || !source.type.signed)) return narrowest(source, source.type.signed);
  if (inner.operator?.op !== 'concat' || knownValue(inner.operator.operands[0]) !== 0n) return cast(signal, signed);
  return resize(cast(inner, false), inner.width - inner.operator.operands[0].width);
}
