/** The primitive operators, each with its type rule and its evaluation on bits of 0, 1 and `x`. */
import type { RtlSignal } from '../signal.js';
import { type Bits, known, mask, mergeBits, numberOf, oneBit, sliceBits, unknownBits, zeroBits } from './bits.js';
import { sameType, type Type } from './types.js';

export type OperatorName =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'rem'
  | 'neg'
  | 'and'
  | 'or'
  | 'xor'
  | 'not'
  | 'shl'
  | 'shr'
  | 'eq'
  | 'ne'
  | 'lt'
  | 'le'
  | 'reduceAnd'
  | 'reduceOr'
  | 'reduceXor'
  | 'mux'
  | 'concat'
  | 'replicate'
  | 'slice'
  | 'part'
  | 'extend'
  | 'cast';

/** What a division by zero or a read out of range gives. Only `'zero'` costs a guard in the HDL. */
export type Undefined = 'zero' | 'x';

/** An operator apart from its result. Equal operations share one result. */
export interface Operation {
  readonly op: OperatorName;
  /** `mux`: condition, value for 1, value for 0. `concat`: most significant first. `part`: vector, index. */
  readonly operands: readonly RtlSignal[];
  readonly type: Type;
  /** The lowest bit of a `slice`; otherwise 0. */
  readonly offset: number;
  /** Matters for `div`, `rem` and `part`; otherwise `'zero'`. */
  readonly undefinedAs: Undefined;
}

/** The driver of a computed signal. */
export interface Operator extends Operation {
  readonly kind: 'operator';
  readonly result: RtlSignal;
}

interface OperatorRule {
  readonly commutative: boolean;
  /** Whether the operand types and the result type go together. */
  typed(operation: Operation): boolean;
  /** An `x` in the result means that the bit may depend on an `x` in the operands, as it does in Verilog. */
  evaluate(values: readonly Bits[], operation: Operation): Bits;
}

type Typing = OperatorRule['typed'];
type Evaluation = OperatorRule['evaluate'];

const unknownBit = unknownBits(1);
const truth = (holds: boolean): Bits => (holds ? oneBit : zeroBits);
const isBit = ({ signed, width }: Type): boolean => !signed && width === 1;

function uniform(count: number): Typing {
  return ({ operands, type }) => operands.length === count && operands.every((each) => sameType(each.type, type));
}

function unary(accepts: (operand: Type, operation: Operation) => boolean): Typing {
  return (operation) => operation.operands.length === 1 && accepts(operation.operands[0].type, operation);
}

const comparing: Typing = ({ operands, type }) =>
  operands.length === 2 && sameType(operands[0].type, operands[1].type) && isBit(type);
const shifting: Typing = ({ operands, type }) =>
  operands.length === 2 && sameType(operands[0].type, type) && !operands[1].type.signed;
const reducing = unary((_, { type }) => isBit(type));

function rule(typed: Typing, evaluate: Evaluation, commutative = false): OperatorRule {
  return { commutative, typed, evaluate };
}

function arithmetic(compute: (left: bigint, right: bigint) => bigint): Evaluation {
  return ([left, right], { type: { width } }) =>
    left.unknown || right.unknown ? unknownBits(width) : known(compute(left.value, right.value) & mask(width));
}

function division(compute: (left: bigint, right: bigint) => bigint): Evaluation {
  return ([left, right], { type, undefinedAs }) => {
    if (!right.unknown && !right.value && undefinedAs === 'zero') return zeroBits;
    if (left.unknown || right.unknown || !right.value) return unknownBits(type.width);
    return known(compute(numberOf(left.value, type), numberOf(right.value, type)) & mask(type.width));
  };
}

function shift(move: (bits: bigint, amount: bigint, type: Type) => bigint): Evaluation {
  return ([bits, amount], { type }) => {
    if (amount.unknown) return unknownBits(type.width);
    const distance = amount.value < type.width ? amount.value : BigInt(type.width);
    const moved = (part: bigint): bigint => move(part, distance, type) & mask(type.width);
    return { value: moved(bits.value), unknown: moved(bits.unknown) };
  };
}

function equality(whenEqual: boolean): Evaluation {
  return ([left, right]) => {
    const unknown = left.unknown | right.unknown;
    if ((left.value ^ right.value) & ~unknown) return truth(!whenEqual);
    return unknown ? unknownBit : truth(whenEqual);
  };
}

function ordering(compare: (left: bigint, right: bigint) => boolean): Evaluation {
  return ([left, right], { operands: [{ type }] }) =>
    left.unknown || right.unknown
      ? unknownBit
      : truth(compare(numberOf(left.value, type), numberOf(right.value, type)));
}

/** Joins by halves, since appending one part at a time would copy a wide result once per part. */
function join(values: readonly Bits[], parts: readonly RtlSignal[], from: number, to: number): [Bits, number] {
  if (to - from === 1) return [values[from], parts[from].width];
  const middle = (from + to) >> 1;
  const [high, highWidth] = join(values, parts, from, middle);
  const [low, lowWidth] = join(values, parts, middle, to);
  const distance = BigInt(lowWidth);
  const bits = { value: (high.value << distance) | low.value, unknown: (high.unknown << distance) | low.unknown };
  return [bits, highWidth + lowWidth];
}

function dynamicPart([bits, index]: readonly Bits[], { operands, type: { width }, undefinedAs }: Operation): Bits {
  if (index.unknown) return unknownBits(width);
  const available = operands[0].width;
  const offset = index.value < available ? Number(index.value) : available;
  const part = sliceBits(bits, offset, width);
  if (undefinedAs === 'zero' || offset + width <= available) return part;
  return { value: part.value, unknown: part.unknown | (mask(width) ^ mask(available - offset)) };
}

/** The type rule and the meaning of every operator, for constant folding and the interpreter alike. */
export const operatorRules: Readonly<Record<OperatorName, OperatorRule>> = {
  add: rule(
    uniform(2),
    arithmetic((a, b) => a + b),
    true,
  ),
  sub: rule(
    uniform(2),
    arithmetic((a, b) => a - b),
  ),
  mul: rule(
    uniform(2),
    arithmetic((a, b) => a * b),
    true,
  ),
  div: rule(
    uniform(2),
    division((a, b) => a / b),
  ),
  rem: rule(
    uniform(2),
    division((a, b) => a % b),
  ),
  neg: rule(uniform(1), ([a], { type }) => (a.unknown ? unknownBits(type.width) : known(-a.value & mask(type.width)))),
  and: rule(
    uniform(2),
    ([a, b]) => ({
      value: a.value & b.value,
      unknown: (a.unknown | b.unknown) & (a.value | a.unknown) & (b.value | b.unknown),
    }),
    true,
  ),
  or: rule(
    uniform(2),
    ([a, b]) => ({ value: a.value | b.value, unknown: (a.unknown | b.unknown) & ~(a.value | b.value) }),
    true,
  ),
  xor: rule(
    uniform(2),
    ([a, b]) => ({ value: (a.value ^ b.value) & ~(a.unknown | b.unknown), unknown: a.unknown | b.unknown }),
    true,
  ),
  not: rule(uniform(1), ([a], { type }) => ({ value: mask(type.width) ^ (a.value | a.unknown), unknown: a.unknown })),
  shl: rule(
    shifting,
    shift((bits, amount) => bits << amount),
  ),
  shr: rule(
    shifting,
    shift((bits, amount, type) => numberOf(bits, type) >> amount),
  ),
  eq: rule(comparing, equality(true), true),
  ne: rule(comparing, equality(false), true),
  lt: rule(
    comparing,
    ordering((a, b) => a < b),
  ),
  le: rule(
    comparing,
    ordering((a, b) => a <= b),
  ),
  reduceAnd: rule(reducing, ([a], { operands: [{ width }] }) => {
    if ((a.value | a.unknown) !== mask(width)) return zeroBits;
    return a.unknown ? unknownBit : oneBit;
  }),
  reduceOr: rule(reducing, ([a]) => (a.unknown && !a.value ? unknownBit : truth(a.value !== 0n))),
  reduceXor: rule(reducing, ([a]) =>
    a.unknown ? unknownBit : truth(a.value.toString(2).replaceAll('0', '').length % 2 === 1),
  ),
  mux: rule(
    ({ operands, type }) =>
      operands.length === 3 &&
      isBit(operands[0].type) &&
      sameType(operands[1].type, type) &&
      sameType(operands[2].type, type),
    ([condition, a, b]) => {
      if (condition.unknown) return mergeBits(a, b);
      return condition.value ? a : b;
    },
  ),
  concat: rule(
    ({ operands, type }) =>
      operands.length > 1 && !type.signed && operands.reduce((sum, part) => sum + part.width, 0) === type.width,
    (values, { operands }) => join(values, operands, 0, values.length)[0],
  ),
  replicate: rule(
    unary((operand, { type }) => !type.signed && type.width % operand.width === 0),
    ([a], { operands: [{ width }], type }) => {
      const everyCopy = mask(type.width) / mask(width);
      return { value: a.value * everyCopy, unknown: a.unknown * everyCopy };
    },
  ),
  slice: rule(
    unary((operand, { type, offset }) => !type.signed && offset >= 0 && offset + type.width <= operand.width),
    ([a], { offset, type }) => sliceBits(a, offset, type.width),
  ),
  part: rule(
    ({ operands, type }) =>
      operands.length === 2 && !operands[1].type.signed && !type.signed && type.width <= operands[0].width,
    dynamicPart,
  ),
  extend: rule(
    unary((operand, { type }) => operand.signed === type.signed && operand.width < type.width),
    ([a], { operands: [operand], type }) => ({
      value: numberOf(a.value, operand.type) & mask(type.width),
      unknown: numberOf(a.unknown, operand.type) & mask(type.width),
    }),
  ),
  cast: rule(
    unary((operand, { type }) => operand.signed !== type.signed && operand.width === type.width),
    ([a]) => a,
  ),
};
