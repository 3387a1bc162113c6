/**
 * The rules for widths and signs (IEEE 1800-2017, 11.6 and 11.8). An expression first gets the type that it has by itself. Its
 * context then passes a type down to the operands that depend on it, and only those are converted.
 */
import { mask } from '../../../ir/core/bits.js';
import type { Expression } from '../model/tree.js';
import { integer, isUnpacked, lengthOf, real, type Type, vector } from '../model/types.js';
import { resized } from '../model/values.js';
import { invalid } from '../text/faults.js';

/** Whether the right operand keeps its own width, as the amount of a shift and an exponent do. */
export function isSelfDetermined(operator: string): boolean {
  return operator[0] === '<' || operator[0] === '>' || operator === '**';
}

export function describeType(type: Type): string {
  if (type.kind === 'real') return 'a real';
  if (!isUnpacked(type)) return `${type.width} bit${type.width === 1 ? '' : 's'}`;
  return type.kind === 'array'
    ? `an array of ${lengthOf(type)} elements (${type.width} bits)`
    : `a ${type.kind} of ${type.width} bits`;
}

export function checkNumber(expression: Expression): Expression {
  if (isUnpacked(expression.type)) invalid(expression.at, `expected a number, not ${describeType(expression.type)}`);
  return expression;
}

export function checkIntegral(expression: Expression): Expression {
  if (expression.type.kind === 'real') invalid(expression.at, 'expected an integer, not a real');
  return checkNumber(expression);
}

/** The type in which some operands meet: the widest, and signed only if all are. */
export function commonType(operands: readonly Expression[]): Type {
  let width = 0;
  let signed = true;
  for (const { type } of operands) {
    if (type.kind === 'real') return real;
    width = Math.max(width, type.width);
    signed &&= type.signed;
  }
  return vector(width, signed);
}

/** A constant is converted at once. It keeps its name while it stands for the same number. */
function converted(operand: Expression, type: Type, signed: boolean): Expression {
  const { at } = operand;
  if (operand.kind !== 'constant' || type.kind === 'real' || operand.type.kind === 'real')
    return { kind: 'convert', at, type, operand, signed };
  if (!type.fourState && operand.value.bits.constant?.unknown)
    return { kind: 'convert', at, type, operand: converted(operand, vector(type.width), signed), signed };
  const value = resized(operand.value, type.width, signed || operand.fills === true);
  const isCut = (operand.value.bits.constant?.value ?? 0n) > mask(type.width);
  return { ...operand, type, value, name: isCut ? undefined : operand.name, fills: false };
}

/** Gives an expression the type of its context, which is at least as wide as its own. */
export function inContext(expression: Expression, type: Type): Expression {
  const own = expression.type;
  if (type.kind === 'real' && own.kind !== 'real') return converted(alone(expression), type, own.signed);
  const pass = (operand: Expression): Expression => inContext(operand, type);
  if (expression.kind === 'unary') return { ...expression, type, operand: pass(expression.operand) };
  if (expression.kind === 'marked') return { ...expression, type, operand: pass(expression.operand) };
  if (expression.kind === 'conditional') return { ...expression, type, values: expression.values.map(pass) };
  if (expression.kind === 'binary') {
    const keepsOwn = (index: number): boolean =>
      index > 0 && type.kind !== 'real' && isSelfDetermined(expression.operators[index - 1]);
    return {
      ...expression,
      type,
      operands: expression.operands.map((operand, index) => (keepsOwn(index) ? operand : pass(operand))),
    };
  }
  return own.width === type.width && own.signed === type.signed ? expression : converted(expression, type, type.signed);
}

/** An expression whose context does not change its type. */
export function alone(expression: Expression): Expression {
  return inContext(expression, expression.type);
}

/** Where an integer is needed, a real is rounded. */
export function asInteger(expression: Expression): Expression {
  return expression.type.kind === 'real' ? converted(expression, integer, true) : checkNumber(expression);
}

/** The low bits of a result. Where they depend only on the low bits of the operands, those are cut instead. */
function truncated(expression: Expression, width: number): Expression {
  const type = vector(width, expression.type.signed);
  const cut = (operand: Expression): Expression => truncated(operand, width);
  if (expression.kind === 'unary') return { ...expression, type, operand: cut(expression.operand) };
  if (expression.kind === 'conditional') return { ...expression, type, values: expression.values.map(cut) };
  if (expression.kind === 'binary' && expression.operators.every((operator) => !/^([/%]|>+|\*\*)$/.test(operator))) {
    const isAmount = (index: number): boolean => index > 0 && isSelfDetermined(expression.operators[index - 1]);
    return {
      ...expression,
      type,
      operands: expression.operands.map((operand, index) => (isAmount(index) ? operand : cut(operand))),
    };
  }
  const isExtension =
    expression.kind === 'convert' && expression.type.fourState && expression.operand.type.kind !== 'real';
  if (isExtension && expression.operand.type.width < expression.type.width) return { ...expression, type };
  return converted(expression, type, false);
}

/** An expression as the value of an assignment to something of `type`. */
export function assigned(expression: Expression, type: Type): Expression {
  const own = expression.type;
  if (isUnpacked(type) || isUnpacked(own)) {
    const isArray = (each: Type): boolean => each.kind === 'array' && !each.packed;
    const fits = own.width === type.width && (!isArray(own) || !isArray(type) || keepsShape(own, type));
    if (!fits) invalid(expression.at, `expected ${describeType(type)}, not ${describeType(own)}`);
    return alone(expression);
  }
  if (type.kind === 'real') return inContext(expression, type);
  if (own.kind === 'real') return converted(alone(expression), type, true);
  const wide = inContext(expression, vector(Math.max(own.width, type.width), own.signed));
  const fitted = own.width > type.width ? truncated(wide, type.width) : wide;
  return type.fourState || !own.fourState ? fitted : converted(fitted, type, false);
}

function keepsShape(left: Type, right: Type): boolean {
  return left.kind === 'array' && right.kind === 'array' && lengthOf(left) === lengthOf(right);
}

/** The value of an assignment as an operand that has exactly that type, and that no outer context reaches into. */
export function retyped(expression: Expression, type: Type): Expression {
  return converted(expression, type, false);
}
