/** The instructions for each operator. A value is an `i32` or an `i64` with zeros above its width. */
import { mask } from '../../../ir/bits.js';
import type { Operator } from '../../../ir/operators.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { type Code, control, i32, i64, type Numeric, typeFor, type ValueType } from './encoder.js';

const bitsIn = (type: ValueType): number => (type === i64 ? 64 : 32);

/** The vector and the distance, if a concatenation rotates all of an `i32` or an `i64` to the right. */
function asRotation({
  operands: [{ operator: high }, { operator: low }, third],
  type,
}: Operator): [RtlSignal, number] | undefined {
  if (third || high?.op !== 'slice' || low?.op !== 'slice' || high.operands[0] !== low.operands[0]) return undefined;
  const whole = high.operands[0].width === type.width && type.width === bitsIn(typeFor(type.width));
  return whole && high.offset === 0 && low.offset === high.type.width ? [high.operands[0], low.offset] : undefined;
}

/** The signals that the code for an operator reads. */
export function inputsOfOperator(operator: Operator): readonly RtlSignal[] {
  const rotation = operator.op === 'concat' && asRotation(operator);
  return rotation ? [rotation[0]] : operator.operands;
}

/** Leaves the operator's result on the stack. `push` does so for an operand. */
export function emitOperator(code: Code, operator: Operator, push: (operand: RtlSignal) => void): void {
  const { op, operands, offset } = operator;
  const { width, signed } = operator.type;
  const [first, second, third] = operands;
  const [type, inner] = [typeFor(width), typeFor(first.width)];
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
    case 'concat': {
      const rotation = asRotation(operator);
      if (rotation) as(rotation[0], type).with(type, 'rotr', rotation[1]);
      let [below, fixed, count] = [width, 0n, 0];
      for (const part of rotation ? [] : operands) {
        below -= part.width;
        fixed |= (part.constant?.value ?? 0n) << BigInt(below);
        if (part.constant) continue;
        as(part, type);
        if (below > 0) code.with(type, 'shl', below);
        if (count++ > 0) code.numeric(type, 'or');
      }
      if (fixed) code.with(type, 'or', fixed);
      break;
    }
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
  }
}
