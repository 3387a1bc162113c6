/**
 * Finds the range and the alignment of an index from its expression. An index that is always in range needs no guard.
 */
import { bitLength, mask } from '../../ir/core/bits.js';
import { uint } from '../../ir/core/types.js';
import { asOperation, operation } from './build.js';
import type { Expression } from './syntax.js';

/** Looking deeper finds little, and a fixed depth keeps the cost of each question constant. */
const depthLimit = 4;

function knownNumber(expression: Expression): bigint | undefined {
  return expression.kind === 'constant' && expression.bits.unknown === 0n ? expression.bits.value : undefined;
}

/** No value of the expression, read as unsigned, is larger than this. */
export function upperBound(expression: Expression, depth = 0): bigint {
  const all = mask(expression.type.width);
  if (expression.kind === 'constant') return expression.bits.value | expression.bits.unknown;
  if (expression.kind !== 'operation' || expression.type.signed || depth > depthLimit) return all;
  const { operands } = expression;
  const bound = (index: number): bigint => upperBound(operands[index], depth + 1);
  const smaller = (left: bigint, right: bigint): bigint => (left < right ? left : right);
  switch (expression.op) {
    case 'extend':
    case 'shr':
      return bound(0);
    case 'concat':
      if (operands.length > 8) return all;
      return operands.reduce((high, { type }, index) => (high << BigInt(type.width)) | bound(index), 0n);
    case 'and':
      return smaller(bound(0), bound(1));
    case 'add':
      return smaller(all, bound(0) + bound(1));
    case 'mul':
      return smaller(all, bound(0) * bound(1));
    case 'shl':
      return bound(1) < expression.type.width ? smaller(all, bound(0) << bound(1)) : all;
    case 'rem':
      return (knownNumber(operands[1]) || all + 1n) - 1n;
    case 'mux':
      return -smaller(-bound(1), -bound(2));
    case 'sub':
    case 'div':
    case 'neg':
    case 'or':
    case 'xor':
    case 'not':
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
    case 'reduceAnd':
    case 'reduceOr':
    case 'reduceXor':
    case 'replicate':
    case 'slice':
    case 'part':
    case 'cast':
      return all;
  }
}

/** A power of two that divides every value of the expression. */
export function alignment(expression: Expression): number {
  const lowestOne = (value: bigint | undefined, width: number): number =>
    value === undefined ? 0 : value === 0n ? width : bitLength(value & -value) - 1;
  let zeros = 0;
  if (expression.kind === 'operation') {
    const last = expression.operands[expression.operands.length - 1];
    const { op } = expression;
    if (op === 'concat' || op === 'mul' || op === 'and') zeros = lowestOne(knownNumber(last), last.type.width);
    else if (op === 'shl') zeros = Number(knownNumber(last) ?? 0n);
  }
  return 2 ** Math.min(zeros, 30);
}

/** An unsigned expression without the leading zeros that were put in front of it. */
export function withoutPadding(expression: Expression): Expression {
  const extended = asOperation(expression, 'extend');
  if (extended && !expression.type.signed) return withoutPadding(extended.operands[0]);
  const parts = asOperation(expression, 'concat')?.operands;
  if (!parts || knownNumber(parts[0]) !== 0n) return expression;
  const rest = parts.slice(1);
  if (rest.length === 1) return rest[0].type.signed ? expression : rest[0];
  return operation('concat', uint(expression.type.width - parts[0].type.width), rest);
}
