/** Tells wiring from logic. A clock or reset is traced back through wiring, to the place where it is made. */
import type { OperatorName } from '../../ir/core/operators.js';
import { unhandled } from '../../ir/support/exhaustive.js';
import type { Expression, Operation } from './syntax.js';

type WiringOperator = 'concat' | 'replicate' | 'slice' | 'extend' | 'cast';

/** Whether each bit of the operator's result is a constant, or a copy of a fixed bit of an operand. */
export function isWiring(op: OperatorName): op is WiringOperator {
  switch (op) {
    case 'concat':
    case 'replicate':
    case 'slice':
    case 'extend':
    case 'cast':
      return true;
    case 'add':
    case 'sub':
    case 'mul':
    case 'div':
    case 'rem':
    case 'neg':
    case 'and':
    case 'or':
    case 'xor':
    case 'not':
    case 'shl':
    case 'shr':
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
    case 'reduceAnd':
    case 'reduceOr':
    case 'reduceXor':
    case 'mux':
    case 'part':
      return false;
  }
}

/** The operand and its bit that a bit of the operation copies, or `undefined` if the operation is not wiring. */
export function wiredTo({ op, operands, offset }: Operation, bit: number): readonly [Expression, number] | undefined {
  const [first] = operands;
  if (!isWiring(op)) return undefined;
  switch (op) {
    case 'slice':
    case 'cast':
      return [first, bit + offset];
    case 'replicate':
      return [first, bit % first.type.width];
    case 'extend':
      // Added zeros are treated as copies of the sign bit. At worst, this guards a bit that needs no guard.
      return [first, Math.min(bit, first.type.width - 1)];
    case 'concat': {
      let rest = bit;
      for (const part of operands.toReversed()) {
        if (rest < part.type.width) return [part, rest];
        rest -= part.type.width;
      }
      return undefined;
    }
    default:
      return unhandled(op);
  }
}
