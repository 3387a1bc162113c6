/** Rewrite rules for slices, concatenations, extensions and casts. */
import { zeroBits } from '../../../ir/core/bits.js';
import { uint } from '../../../ir/core/types.js';
import {
  cast,
  concatenate,
  constantNear,
  knownValue,
  rebuild,
  repeat,
  resize,
  slice,
} from '../../../ir/logic/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { isZero, operandsIf, type Rule, rule } from './rule.js';

const zeros = (near: RtlSignal, width: number): RtlSignal => constantNear(near, uint(width), zeroBits);
const topBit = (signal: RtlSignal): RtlSignal => slice(signal, signal.width - 1, 1);

/** `width` bits of fill for the top of a signal: zeros, or copies of its sign. */
function fill(signal: RtlSignal, width: number): RtlSignal {
  return signal.type.signed ? repeat(topBit(signal), width) : zeros(signal, width);
}

/** A slice that may reach above the top of a signal. Those bits are zeros or sign bits, as in an extension. */
function sliceWithFill(signal: RtlSignal, offset: number, width: number): RtlSignal {
  const inside = Math.max(0, Math.min(width, signal.width - offset));
  return concatenate([fill(signal, width - inside), slice(signal, offset, inside)]);
}

/** A part of a concatenation as what it repeats and how often. */
function asCopies(part: RtlSignal): readonly [RtlSignal, number] {
  const unit = operandsIf(part, 'replicate')?.[0] ?? part;
  return [unit, part.width / unit.width];
}

/** Whether `bit` is the top bit of `signal`, without making the slice. */
function isTopBit(bit: RtlSignal, signal: RtlSignal): boolean {
  const sliced = signal.operator?.op === 'slice' ? signal.operator : undefined;
  const vector = sliced ? sliced.operands[0] : signal;
  const top = (sliced?.offset ?? 0) + signal.width - 1;
  return (
    bit.width === 1 &&
    bit.operator?.op === 'slice' &&
    bit.operator.operands[0] === vector &&
    bit.operator.offset === top
  );
}

export const wiringRules: readonly Rule[] = [
  rule(
    'casts move out of operators that ignore the sign',
    ['add', 'sub', 'mul', 'neg', 'and', 'or', 'xor', 'not', 'shl', 'mux', 'eq', 'ne'],
    (operator) => {
      const { op, operands, type } = operator;
      const isData = (index: number): boolean => (op === 'mux' ? index > 0 : op !== 'shl' || index === 0);
      const data = operands.filter((_, index) => isData(index));
      if (
        !data.some((each) => operandsIf(each, 'cast')) ||
        !data.every((each) => each.constant || operandsIf(each, 'cast'))
      )
        return undefined;
      const plain = operands.map((each, index) => (isData(index) ? cast(each, !each.type.signed) : each));
      return cast(rebuild(operator, plain), type.signed);
    },
  ),
  rule('a slice of an extension', ['slice'], ({ operands: [vector], offset, type }) => {
    const narrow = operandsIf(vector, 'extend')?.[0];
    return narrow && sliceWithFill(narrow, offset, type.width);
  }),
  rule('a slice of a constant shift', ['slice'], ({ operands: [{ operator }], offset, type: { width } }) => {
    const amount = operator?.op === 'shl' || operator?.op === 'shr' ? knownValue(operator.operands[1]) : undefined;
    if (!operator || amount === undefined) return undefined;
    const [vector] = operator.operands;
    const distance = Math.min(Number(amount), vector.width);
    if (operator.op === 'shr') return sliceWithFill(vector, offset + distance, width);
    return slice(concatenate([vector, zeros(vector, distance)]), offset, width);
  }),
  rule('a constant shift of wiring is wiring', ['shl', 'shr'], ({ op, type, operands: [vector, amount] }) => {
    const distance = knownValue(amount);
    if (
      distance === undefined ||
      distance > type.width ||
      type.signed ||
      !(operandsIf(vector, 'extend') ?? operandsIf(vector, 'concat'))
    )
      return undefined;
    const padding = zeros(vector, Number(distance));
    return op === 'shl'
      ? slice(concatenate([vector, padding]), 0, type.width)
      : sliceWithFill(vector, padding.width, type.width);
  }),
  rule('a slice of copies', ['slice'], ({ operands: [vector], offset, type: { width } }) => {
    const unit = operandsIf(vector, 'replicate')?.[0];
    if (!unit) return undefined;
    const start = offset % unit.width;
    if (start + width <= unit.width) return slice(unit, start, width);
    return start === 0 && width % unit.width === 0 && repeat(unit, width / unit.width);
  }),
  rule('{0, a} is an extension', ['concat'], ({ type, operands }) => {
    return (
      operands.length === 2 &&
      isZero(operands[0]) &&
      !operandsIf(operands[1], 'concat') &&
      resize(cast(operands[1], false), type.width)
    );
  }),
  rule('{copies of the sign, a} is an extension', ['concat'], ({ type, operands: [high, low, ...others] }) => {
    return (
      others.length === 0 &&
      isTopBit(asCopies(high)[0], low) &&
      high.width > 1 &&
      cast(resize(cast(low, true), type.width), false)
    );
  }),
  rule('an extension inside a concatenation is spelled out', ['concat', 'extend'], ({ op, type, operands }) => {
    if (op === 'extend')
      return (
        !type.signed &&
        operandsIf(operands[0], 'concat') &&
        concatenate([zeros(operands[0], type.width - operands[0].width), operands[0]])
      );
    const padded = (part: RtlSignal): boolean => part.operator?.op === 'extend' && !part.type.signed;
    const spelled = (part: RtlSignal): RtlSignal[] => {
      const narrow = padded(part) ? operandsIf(part, 'extend')?.[0] : undefined;
      return narrow ? [zeros(part, part.width - narrow.width), narrow] : [part];
    };
    return operands.some(padded) && concatenate(operands.flatMap(spelled));
  }),
  rule('{a, a} is two copies', ['concat'], ({ operands }) => {
    const runs: [RtlSignal, number][] = [];
    for (const [unit, count] of operands.map(asCopies)) {
      const last = runs.at(-1);
      if (last?.[0] === unit) last[1] += count;
      else runs.push([unit, count]);
    }
    return runs.length < operands.length && concatenate(runs.map(([unit, count]) => repeat(unit, count)));
  }),
];
