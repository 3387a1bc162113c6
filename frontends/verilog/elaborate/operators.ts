/** Operators on operands that have been elaborated. Each result has the type that it has by itself. */
import { limits } from '../../../ir/support/limits.js';
import type { Expression } from '../model/tree.js';
import { isUnpacked, logic, vector } from '../model/types.js';
import { overLimit } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { alone, assigned, checkIntegral, checkNumber, commonType, inContext, isSelfDetermined } from './conversions.js';

export function checkWidth(width: number, at: Position): number {
  if (width > limits.width) overLimit(at, `a width of ${width} bits is over the limit of ${limits.width}`);
  return width;
}

export function comparison(operator: string, left: Expression, right: Expression): Expression {
  const { at } = left;
  if (isUnpacked(left.type) && operator.includes('=') && !/[<>]/.test(operator)) {
    return { kind: 'compare', at, type: logic, operator, left: alone(left), right: assigned(right, left.type) };
  }
  const type = commonType([left, right].map(checkNumber));
  return { kind: 'compare', at, type: logic, operator, left: inContext(left, type), right: inContext(right, type) };
}

/** Operators whose result is as wide as their context. The operands have the types that they have by themselves. */
export function arithmetic(given: readonly Expression[], operators: readonly string[]): Expression {
  const { at } = given[0];
  const firstReal = given.findIndex(({ type }) => type.kind === 'real');
  if (firstReal >= 0 && operators.some((operator) => !/^([-+/]|\*\*?)$/.test(operator)))
    checkIntegral(given[firstReal]);
  // In `1 / 2 * 3.0` the division is still one of integers.
  if (firstReal > 1) {
    const head = arithmetic(given.slice(0, firstReal), operators.slice(0, firstReal - 1));
    return arithmetic([head, ...given.slice(firstReal)], operators.slice(firstReal - 1));
  }
  const keepsOwn = firstReal < 0 && isSelfDetermined(operators[0]);
  const operands = given.map((operand, index) =>
    keepsOwn && index > 0 ? alone(checkNumber(operand)) : checkNumber(operand),
  );
  return { kind: 'binary', at, operands, operators, type: commonType(keepsOwn ? [operands[0]] : operands) };
}

export function concatenationOf(parts: readonly Expression[], at: number, count = 1): Expression {
  const width = parts.reduce((sum, { type }) => sum + type.width, 0) * count;
  return { kind: 'concatenation', at, type: vector(checkWidth(width, at)), parts, count };
}
