/** Tells wiring from logic. A clock or reset is traced back through wiring, to the place where it is made. */
import type { OperatorName } from '../../ir/core/operators.js';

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
