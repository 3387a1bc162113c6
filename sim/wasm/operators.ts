/**
 * Emits the instructions for each operator. A value is an `i32` or an `i64`, and its bits above the signal's width are
 * 0.
 */

import { mask } from '../../ir/core/bits.js';
import type { Operator } from '../../ir/core/operators.js';
import type { RtlSignal } from '../../ir/signal.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import { type Code, control, i32, i64, type Numeric, typeFor, type ValueType } from './encoder.js';
import { fieldsOf } from './shuffles.js';

const bitsIn = (type: ValueType): number => (type === i64 ? 64 : 32);

/** Bits of one source that all move the same distance into a concatenation: up if positive. */
interface Move {
  readonly source: RtlSignal;
  readonly distance: number;
  /** Where they land. */
  bits: bigint;
}

/** The parts of a concatenation, gathered so that a permutation costs one shift and one mask for each distance. */
function movesOf(operator: Operator): Move[] {
  const { type } = operator;
  const moves = new Map<string, Move>();
  for (const { part, source, from, to } of fieldsOf(operator)) {
    if (part.constant) continue;
    // Within one full type, moving down is the same as rotating up.
    const rotates = source.width === bitsIn(typeFor(source.width)) && typeFor(source.width) === typeFor(type.width);
    const distance = rotates ? (to - from + source.width) % source.width : to - from;
    const move = moves.get(`${source.id} ${distance}`) ?? { source, distance, bits: 0n };
    moves.set(`${source.id} ${distance}`, move);
    move.bits |= mask(part.width) << BigInt(to);
  }
  return [...moves.values()];
}

/** The signals that the code for an operator reads, once for each time. */
export function inputsOfOperator(operator: Operator): readonly RtlSignal[] {
  return operator.op === 'concat' ? movesOf(operator).map(({ source }) => source) : operator.operands;
}

function emitConcatenation(code: Code, operator: Operator, push: (operand: RtlSignal) => void): void {
  const type = typeFor(operator.type.width);
  for (const [index, { source, distance, bits }] of movesOf(operator).entries()) {
    const from = typeFor(source.width);
    const rotates = from === type && source.width === bitsIn(type);
    push(source);
    if (distance < 0) code.with(from, 'shrU', -distance);
    code.convert(from, type);
    if (distance > 0 && rotates) code.with(type, 'rotr', source.width - distance);
    else if (distance > 0) code.with(type, 'shl', distance);
    const landing = rotates ? mask(source.width) : (mask(source.width) << BigInt(distance)) & mask(bitsIn(type));
    if (landing !== bits) code.with(type, 'and', bits);
    if (index > 0) code.numeric(type, 'or');
  }
  const fixed = operator.operands.reduce(
    (high, { width, constant }) => (high << BigInt(width)) | (constant?.value ?? 0n),
    0n,
  );
  if (fixed) code.with(type, 'or', fixed);
}

/** Leaves the operator's result on the stack. `push` does so for an operand. */
export function emitOperator(code: Code, operator: Operator, push: (operand: RtlSignal) => void): void {
  const { op, operands, offset } = operator;
  const { width, signed } = operator.type;
  const [first, second, third] = operands;
  const type = typeFor(width);
  const inner = typeFor(first.width);
  const as = (operand: RtlSignal, wanted: ValueType): Code => {
    push(operand);
    return code.convert(typeFor(operand.width), wanted);
  };
  /** With its sign bit at the top of its type. */
  const raised = (operand: RtlSignal, wanted: ValueType): Code => {
    const spare = bitsIn(wanted) - operand.width;
    return spare > 0 ? as(operand, wanted).with(wanted, 'shl', spare) : as(operand, wanted);
  };
  const signExtended = (): Code =>
    first.width < bitsIn(type) ? raised(first, type).with(type, 'shrS', bitsIn(type) - first.width) : as(first, type);
  const trim = (): unknown => width < bitsIn(type) && code.with(type, 'and', mask(width));
  const both = (name: Numeric): Code => {
    push(first);
    return as(second, inner).numeric(inner, name);
  };
  switch (op) {
    case 'add':
    case 'sub':
    case 'mul':
    case 'shl':
      both(op);
      trim();
      break;
    case 'and':
    case 'or':
    case 'xor':
    case 'eq':
    case 'ne':
      both(op);
      break;
    case 'div':
    case 'rem':
      both(`${op}U`);
      break;
    case 'neg':
      code.constant(type, 0);
      as(first, type).numeric(type, 'sub');
      trim();
      break;
    case 'not':
      if (width === 1) as(first, type).numeric(type, 'eqz');
      else as(first, type).with(type, 'xor', mask(width));
      break;
    case 'shr':
      if (signed) signExtended();
      else push(first);
      as(second, type).numeric(type, signed ? 'shrS' : 'shrU');
      if (signed) trim();
      break;
    case 'lt':
    case 'le':
      for (const operand of operands) (first.type.signed ? raised : as)(operand, inner);
      code.numeric(inner, `${op}${first.type.signed ? 'S' : 'U'}`);
      break;
    case 'reduceAnd':
      as(first, inner).with(inner, 'eq', mask(first.width));
      break;
    case 'reduceOr':
      as(first, inner).with(inner, 'ne', 0);
      break;
    case 'reduceXor':
      as(first, inner).numeric(inner, 'popcnt').convert(inner, i32).with(i32, 'and', 1);
      break;
    case 'mux':
      for (const operand of [second, third, first]) push(operand);
      code.op(control.select);
      break;
    case 'concat':
      emitConcatenation(code, operator, push);
      break;
    case 'replicate':
      as(first, type).with(type, 'mul', mask(width) / mask(first.width));
      break;
    case 'slice':
      push(first);
      if (offset > 0) code.with(inner, 'shrU', offset);
      code.convert(inner, type);
      if (offset + width < first.width) trim();
      break;
    case 'extend':
      if (signed) signExtended();
      else as(first, type);
      if (signed) trim();
      break;
    case 'cast':
      push(first);
      break;
    case 'part':
      throw new Error('a dynamic part has become a shift before now');
    default:
      unhandled(op);
  }
}
