/**
 * Builds computed signals, for readers, passes and the builder. These functions do not check the types of their
 * operands. They fold constants, and they keep wiring in one normal form: no slice of a slice or of a concatenation, no
 * cast under a slice or a concatenation, no adjacent slices that could be joined, and no operator of width 0.
 */
import { type Bits, known, mask, zeroBits } from '../core/bits.js';
import { newSignal } from '../core/new-signal.js';
import { type Operation, type Operator, type OperatorName, operatorRules, type Undefined } from '../core/operators.js';
import { bitType, type Type, typeOf, uint } from '../core/types.js';
import type { RtlSignal } from '../signal.js';
import type { SourceLocation } from '../support/location.js';

export type BinaryName = 'add' | 'sub' | 'mul' | 'div' | 'rem' | 'and' | 'or' | 'xor' | 'shl' | 'shr';
export type ComparisonName = 'eq' | 'ne' | 'lt' | 'le';
export type ReductionName = 'reduceAnd' | 'reduceOr' | 'reduceXor';

/** A constant that belongs to no netlist yet. */
export function freeConstant(type: Type, bits: Bits): RtlSignal {
  const signal = newSignal(undefined, -1, type);
  signal.constant = bits;
  return signal;
}

/** A constant in the netlist of `near`. */
export function constantNear(near: RtlSignal, type: Type, bits: Bits): RtlSignal {
  return near.netlist ? near.netlist.constantOf(type, bits) : freeConstant(type, bits);
}

/** A number as a constant of the type of `like`, wrapped to fit. */
export function constantLike(like: RtlSignal, value: bigint): RtlSignal {
  return constantNear(like, like.type, known(value & mask(like.width)));
}

/** The value of a constant without `x` bits, as an unsigned number. */
export function knownValue({ constant }: RtlSignal): bigint | undefined {
  return constant?.unknown === 0n ? constant.value : undefined;
}

/**
 * Replaces each `x` in a constant by 0, and returns any other signal as it is. Call it on an index, address or subject
 * before you use that in several operators. Otherwise each operator would fold to its own `x`, and passes could choose
 * values for them that contradict each other.
 */
export function settled(signal: RtlSignal): RtlSignal {
  return signal.constant?.unknown ? constantLike(signal, signal.constant.value) : signal;
}

function make(
  op: OperatorName,
  operands: RtlSignal[],
  type: Type,
  offset = 0,
  undefinedAs: Undefined = 'zero',
): RtlSignal {
  const near = operands[0].constant
    ? (operands.find((operand) => !operand.constant) ?? operands.find(({ netlist }) => netlist) ?? operands[0])
    : operands[0];
  if (type.width === 0) return constantNear(near, type, zeroBits);
  const operation: Operation = { op, operands, type, offset, undefinedAs };
  if (near.constant || !near.netlist) {
    const values = operands.map((operand) => operand.constant ?? zeroBits);
    return constantNear(near, type, operatorRules[op].evaluate(values, operation));
  }
  for (let index = 0; index < operands.length; index++) operands[index] = near.netlist.own(operands[index]);
  if (operatorRules[op].commutative) {
    const [left, right] = operands;
    if (left.constant || (!right.constant && right.id < left.id)) operands.reverse();
  }
  return near.netlist.resultOf(operation);
}

/** A signal of width 0 reads 0, so a constant takes its place as an operand. */
function zeroIfEmpty(signal: RtlSignal): RtlSignal {
  return signal.width === 0 ? constantNear(signal, signal.type, zeroBits) : signal;
}

export function binary(op: BinaryName, left: RtlSignal, right: RtlSignal, undefinedAs: Undefined = 'zero'): RtlSignal {
  if ((op === 'shl' || op === 'shr') && knownValue(zeroIfEmpty(right)) === 0n) return left;
  return make(op, [left, right], left.type, 0, op === 'div' || op === 'rem' ? undefinedAs : 'zero');
}

export function compare(op: ComparisonName, left: RtlSignal, right: RtlSignal): RtlSignal {
  return make(op, [zeroIfEmpty(left), zeroIfEmpty(right)], bitType);
}

/** Notes where the author wrote a comparison, and returns it. */
export function writtenAt(result: RtlSignal, location: SourceLocation | undefined): RtlSignal {
  const places = result.operator && result.netlist?.comparisons;
  if (places && !places.has(result)) places.set(result, location);
  return result;
}

export function not(operand: RtlSignal): RtlSignal {
  return make('not', [operand], operand.type);
}

export function negate(operand: RtlSignal): RtlSignal {
  return make('neg', [operand], operand.type);
}

export function reduce(op: ReductionName, operand: RtlSignal): RtlSignal {
  return operand.width === 1 ? cast(operand, false) : make(op, [zeroIfEmpty(operand)], bitType);
}

export function select(condition: RtlSignal, whenOne: RtlSignal, whenZero: RtlSignal): RtlSignal {
  const decided = knownValue(condition);
  if (decided !== undefined) return decided ? whenOne : whenZero;
  return make('mux', [condition, whenOne, whenZero], whenOne.type);
}

function uncast(signal: RtlSignal): RtlSignal {
  return signal.operator?.op === 'cast' ? signal.operator.operands[0] : signal;
}

/** The same bits, read as signed or unsigned. */
export function cast(operand: RtlSignal, signed: boolean): RtlSignal {
  if (operand.type.signed === signed) return operand;
  return uncast(operand) === operand ? make('cast', [operand], typeOf(signed, operand.width)) : uncast(operand);
}

/** Extends by the operand's sign, or keeps the low bits. */
export function resize(operand: RtlSignal, width: number): RtlSignal {
  if (width === operand.width) return operand;
  if (width < operand.width) return cast(slice(operand, 0, width), operand.type.signed);
  const narrowest = operand.operator?.op === 'extend' ? operand.operator.operands[0] : zeroIfEmpty(operand);
  return make('extend', [narrowest], typeOf(operand.type.signed, width));
}

export function repeat(operand: RtlSignal, count: number): RtlSignal {
  if (count === 1) return cast(operand, false);
  return make('replicate', [uncast(operand)], uint(operand.width * count));
}

/** `width` bits of `vector` from bit `index` up. */
export function dynamicPart(vector: RtlSignal, index: RtlSignal, width: number, undefinedAs: Undefined): RtlSignal {
  const offset = knownValue(zeroIfEmpty(index));
  if (offset !== undefined && offset <= vector.width - width) return slice(vector, Number(offset), width);
  // A part stays a part even where it is all of the extension, so that it can be assigned to.
  const whole = width > vector.width ? resize(cast(vector, false), width) : vector;
  return make('part', [uncast(whole), index], uint(width), 0, undefinedAs);
}

/** The lowest bit of each operand of a long concatenation, so that slicing it is a binary search. */
const offsetTables = new WeakMap<Operator, readonly number[]>();
const longConcatenation = 16;

/** The operand of a concatenation that holds `bit`, and that operand's lowest bit. */
export function operandAt(concatenation: Operator, bit: number): [index: number, offset: number] {
  const { operands } = concatenation;
  let offsets = operands.length > longConcatenation ? offsetTables.get(concatenation) : undefined;
  if (!offsets) {
    let remaining = concatenation.type.width;
    offsets = operands.map(({ width }) => {
      remaining -= width;
      return remaining;
    });
    if (operands.length > longConcatenation) offsetTables.set(concatenation, offsets);
  }
  let [first, last] = [0, operands.length - 1];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (offsets[middle] <= bit) last = middle;
    else first = middle + 1;
  }
  return [first, offsets[first]];
}

/** `width` bits of `vector` from bit `offset` up, unsigned. */
export function slice(vector: RtlSignal, offset: number, width: number): RtlSignal {
  if (width === 0) return constantNear(vector, uint(0), zeroBits);
  if (!vector.operator && width < vector.width) return make('slice', [vector], uint(width), offset);
  const parts: RtlSignal[] = [];
  const pending: [RtlSignal, number, number][] = [[vector, offset, width]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [source, low, count] = next;
    const { operator } = source;
    if (count === source.width) parts.push(source);
    else if (operator?.op === 'slice' || operator?.op === 'cast') {
      pending.push([operator.operands[0], operator.offset + low, count]);
    } else if (operator?.op === 'extend' && low + count <= operator.operands[0].width) {
      pending.push([operator.operands[0], low, count]);
    } else if (operator?.op === 'concat') {
      for (let [index, start] = operandAt(operator, low); start < low + count; index--) {
        const operand = operator.operands[index];
        const from = Math.max(low, start);
        pending.push([operand, from - start, Math.min(low + count, start + operand.width) - from]);
        start += operand.width;
      }
    } else parts.push(make('slice', [source], uint(count), low));
  }
  return parts.length === 1 ? cast(parts[0], false) : concatenate(parts);
}

/** One signal for two neighbours in a concatenation, where there is one. */
function joined(high: RtlSignal, low: RtlSignal): RtlSignal | undefined {
  if (high.constant && low.constant) return make('concat', [high, low], uint(high.width + low.width));
  const [upper, lower] = [high.operator, low.operator];
  if (upper?.op !== 'slice' || lower?.op !== 'slice' || upper.operands[0] !== lower.operands[0]) return undefined;
  if (upper.offset !== lower.offset + low.width) return undefined;
  return uncast(slice(lower.operands[0], lower.offset, high.width + low.width));
}

/** The parts side by side, most significant first, unsigned. */
export function concatenate(parts: readonly RtlSignal[]): RtlSignal {
  const operands: RtlSignal[] = [];
  let width = 0;
  const append = (part: RtlSignal): void => {
    const merged = operands.length > 0 ? joined(operands[operands.length - 1], part) : undefined;
    if (merged) operands[operands.length - 1] = merged;
    else operands.push(part);
  };
  for (const part of parts) {
    if (part.width === 0) continue;
    width += part.width;
    const plain = uncast(part);
    // Flattening long ones too would make a vector that grows by a bit at a time cost the square of its width.
    if (plain.operator?.op === 'concat' && plain.operator.operands.length <= longConcatenation) {
      plain.operator.operands.forEach(append);
    } else append(plain);
  }
  if (operands.length === 0) return freeConstant(uint(0), zeroBits);
  return operands.length === 1 ? cast(operands[0], false) : make('concat', operands, uint(width));
}

/** `whole` with `part` in the place of its bits from `offset` up. It keeps its type. */
export function splice(whole: RtlSignal, offset: number, part: RtlSignal): RtlSignal {
  const end = offset + part.width;
  return cast(concatenate([slice(whole, end, whole.width - end), part, slice(whole, 0, offset)]), whole.type.signed);
}

/** Joins bits with one operator as a balanced tree. An empty list gives the operator's neutral bit. */
export function combine(op: 'and' | 'or' | 'xor', terms: readonly RtlSignal[]): RtlSignal {
  if (terms.length === 0) return freeConstant(bitType, known(op === 'and' ? 1n : 0n));
  if (terms.length <= 4) return terms.reduce((left, right) => binary(op, left, right));
  const middle = terms.length >> 1;
  return binary(op, combine(op, terms.slice(0, middle)), combine(op, terms.slice(middle)));
}

/** The same operation on other operands of the same types. */
export function rebuild({ op, type, offset, undefinedAs }: Operation, operands: readonly RtlSignal[]): RtlSignal {
  const [first, second, third] = operands;
  switch (op) {
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
      return compare(op, first, second);
    case 'reduceAnd':
    case 'reduceOr':
    case 'reduceXor':
      return reduce(op, first);
    case 'not':
      return not(first);
    case 'neg':
      return negate(first);
    case 'mux':
      return select(first, second, third);
    case 'concat':
      return concatenate(operands);
    case 'replicate':
      return repeat(first, type.width / first.width);
    case 'slice':
      return slice(first, offset, type.width);
    case 'part':
      return dynamicPart(first, second, type.width, undefinedAs);
    case 'extend':
      return resize(first, type.width);
    case 'cast':
      return cast(first, type.signed);
    default:
      return binary(op, first, second, undefinedAs);
  }
}
