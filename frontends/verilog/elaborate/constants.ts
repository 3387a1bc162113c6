/** Expressions that elaboration itself needs the value of. */
import type { Attributes, AttributeValue } from '../../../ir/core/declaration.js';
import { noAttributes, readMark } from '../../../ir/core/declaration.js';
import { constantValue } from '../execute/machine.js';
import { truthOf } from '../execute/operators.js';
import type { Expression, ExpressionOf } from '../model/tree.js';
import { integer, type Type } from '../model/types.js';
import { integerOf, numberBits, plain, realOf, textIn } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { Fault, invalid, overLimit } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { asInteger } from './conversions.js';
import type { Scope } from './scope.js';

export type Constant = ExpressionOf<'constant'>;

export function folded(expression: Expression): Constant {
  if (expression.kind === 'constant') return expression;
  return { kind: 'constant', type: expression.type, at: expression.at, value: constantValue(expression) };
}

export function numberAt(at: Position, value: number | bigint, type: Type = integer): Constant {
  return { kind: 'constant', type, at, value: plain(numberBits(type.width, BigInt(value))) };
}

/** A bound, a width or a count. `role` names it in messages. */
export function constantNumber(scope: Scope, syntax: Syntax.Expression, role: string): number {
  const { value, type, at } = folded(asInteger(scope.selfDetermined(syntax)));
  const number = integerOf(value, type.signed) ?? invalid(at, `${role} must not hold an \`x\` or a \`z\``);
  // As in `[WIDTH-1:0]` with an unsigned `WIDTH` of 0, which every tool reads as -1.
  const wrapped = type.width === 32 ? BigInt.asIntN(32, number) : number;
  if (wrapped >= 2n ** 32n || wrapped <= -(2n ** 32n))
    overLimit(at, `${role} is ${wrapped}, which is over the limit of 32 bits`);
  return Number(wrapped);
}

/** As in a generate `if`, an `x` is false. */
export function constantTruth(scope: Scope, syntax: Syntax.Expression): boolean {
  const { value, type } = folded(scope.selfDetermined(syntax));
  return type.kind === 'real' ? realOf(value) !== 0 : truthOf(value).constant?.value === 1n;
}

/** Directives to the reader, whose effect is in the netlist. */
const spentAttribute = /^(top|init|(black|white|noblack)box|full_case|parallel_case|(no)?mem2reg|nosync|src|hdlname)$/;

function attributeValue(scope: Scope, name: string, syntax: Syntax.Expression | undefined): AttributeValue {
  if (!syntax) return name === 'keep' ? true : 1;
  let constant: Constant;
  try {
    constant = folded(scope.selfDetermined(syntax));
  } catch (error) {
    // Some tools take a bare word as the value.
    if (error instanceof Fault && syntax.kind === 'name') return syntax.name;
    throw error;
  }
  const { value, type, isString } = constant;
  if (isString) return textIn(value);
  const number = type.kind === 'real' ? (realOf(value) ?? 0) : (integerOf(value, type.signed) ?? 0n);
  if (name === 'keep') return readMark(name, Number(number)) ?? false;
  return type.kind === 'real' || Number.isSafeInteger(Number(number)) ? Number(number) : number.toString(2);
}

export function attributesOf(scope: Scope, attributes: Syntax.Attributes = []): Attributes {
  const kept = attributes.filter(({ name }) => !spentAttribute.test(name));
  return kept.length === 0
    ? noAttributes
    : new Map(kept.map(({ name, value }) => [name, attributeValue(scope, name, value)]));
}

export function hasAttribute({ attributes = [] }: Syntax.Annotated, pattern: RegExp): boolean {
  const isOff = ({ value }: Syntax.Attributes[number]): boolean =>
    value?.kind === 'number' && value.literal.bits.value === 0n;
  return attributes.some((each) => pattern.test(each.name) && !isOff(each));
}
