/** Gives each expression its meaning and its type. */

import { known, unknownBits } from '../../../ir/core/bits.js';
import { marksIn } from '../../../ir/core/declaration.js';
import type { Expression, Match } from '../model/tree.js';
import { isUnpacked, lengthOf, logic, real, type Type, vector } from '../model/types.js';
import { constantBits, numberBits, realValue, stringValue, withZ } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import { bindCall } from './calls.js';
import { attributesOf, type Constant, constantNumber } from './constants.js';
import { alone, assigned, checkIntegral, checkNumber, commonType, inContext, retyped } from './conversions.js';
import { arithmetic, checkWidth, comparison, concatenationOf } from './operators.js';
import { bindPattern, bindStream, streamInto } from './patterns.js';
import type { Scope } from './scope.js';
import { bindReference, elementsOf } from './selects.js';
import { bindSystem } from './system.js';
import { bindAssignment } from './targets.js';
import { typeIn } from './types.js';

/** An expression as the value of an assignment to something of `type`. */
export function assignedTo(scope: Scope, syntax: Syntax.Expression, type: Type): Expression {
  const value = bind(scope, syntax, type);
  return syntax.kind === 'stream' ? streamInto(value, type) : assigned(value, type);
}

function bindLiteral({ literal, at }: Syntax.ExpressionOf<'number'>): Constant {
  const { width, signed, sized, bits, floating, radix } = literal;
  const value = withZ(constantBits(width, bits), floating ? numberBits(width, floating) : undefined);
  return {
    kind: 'constant',
    at,
    type: vector(width, signed),
    value,
    radix,
    fills: !sized && bits.unknown >> BigInt(width - 1) !== 0n,
  };
}

function bindFill({ digit, at }: Syntax.ExpressionOf<'fill'>): Constant {
  const bits = constantBits(1, digit === '0' || digit === '1' ? known(BigInt(digit)) : unknownBits(1));
  return {
    kind: 'constant',
    at,
    type: logic,
    value: withZ(bits, digit === 'z' ? numberBits(1, 1n) : undefined),
    fills: true,
  };
}

function bindUnary(scope: Scope, { operator, operand: syntax, at }: Syntax.ExpressionOf<'unary'>): Expression {
  const operand = checkNumber(bind(scope, syntax));
  if (operator === '+') return operand;
  if (operator === '-' || operator === '~') {
    return {
      kind: 'unary',
      at,
      operator,
      operand: operator === '~' ? checkIntegral(operand) : operand,
      type: commonType([operand]),
    };
  }
  if (operator === '!')
    return { kind: 'reduce', at, type: logic, operator: '|', inverted: true, operand: alone(operand) };
  const kind = operator.includes('&') ? '&' : operator.includes('|') ? '|' : '^';
  return {
    kind: 'reduce',
    at,
    type: logic,
    operator: kind,
    inverted: operator.length > 1,
    operand: alone(checkIntegral(operand)),
  };
}

function bindBinary(scope: Scope, { operands, operators, at }: Syntax.ExpressionOf<'binary'>): Expression {
  const [operator] = operators;
  if (operator === '&&' || operator === '||') {
    const bound = operands.map((operand) => checkNumber(scope.selfDetermined(operand)));
    return { kind: 'logical', at, type: logic, operator: operator === '&&' ? 'and' : 'or', operands: bound };
  }
  if (!/^([=!]=[=?]?|[<>]=?)$/.test(operator))
    return arithmetic(
      operands.map((operand) => bind(scope, operand)),
      operators,
    );
  return operators.reduce(
    (left, each, index) => comparison(each, left, bind(scope, operands[index + 1], left.type)),
    bind(scope, operands[0]),
  );
}

function bindConditional(scope: Scope, syntax: Syntax.ExpressionOf<'conditional'>, hint: Type | undefined): Expression {
  const conditions = syntax.conditions.map((condition) => checkNumber(scope.selfDetermined(condition)));
  const values = syntax.values.map((value) => bind(scope, value, hint));
  const [{ type }] = values;
  if (isUnpacked(type))
    return {
      kind: 'conditional',
      at: syntax.at,
      type,
      conditions,
      values: values.map((value) => assigned(value, type)),
    };
  const alike = values.every((value) => value.type === type);
  return {
    kind: 'conditional',
    at: syntax.at,
    type: alike ? type : commonType(values.map(checkNumber)),
    conditions,
    values,
  };
}

function bindConcatenation(
  scope: Scope,
  { parts, count, at }: Syntax.ExpressionOf<'concatenation'>,
  hint: Type | undefined,
): Expression {
  // Assigned to an unpacked array, braces list its elements.
  if (hint?.kind === 'array' && !hint.packed && !count) {
    const elements = parts.map((part) => bind(scope, part, hint.element));
    const isSeveral = ({ type }: Expression): boolean => isUnpacked(type) && type.width > hint.element.width;
    return concatenationOf(
      elements.map((each) => (isSeveral(each) ? alone(each) : assigned(each, hint.element))),
      at,
    );
  }
  const times = count ? constantNumber(scope, count, 'the count of a replication') : 1;
  if (times < 0) invalid(at, `the count of a replication must not be negative, as ${times} is`);
  return concatenationOf(
    parts.map((part) => checkIntegral(scope.selfDetermined(part))),
    at,
    times,
  );
}

/** Brings a subject and the values that it is matched with to one type. An unpacked array stands for its elements. */
export function bindMatches(
  scope: Scope,
  syntax: Syntax.Expression,
  groups: readonly (readonly Syntax.SetItem[])[],
): { subject: Expression; groups: Match[][] } {
  const subject = checkIntegral(bind(scope, syntax));
  const end = (each: Syntax.Expression): Expression | undefined =>
    each.kind === 'unbounded' ? undefined : checkIntegral(bind(scope, each));
  const bound = groups.map((items) =>
    items.flatMap(({ left, right }): Match[] => {
      if (right) return [{ low: end(left), high: end(right) }];
      return elementsOf(bind(scope, left, subject.type)).map((value) => ({ value: checkIntegral(value) }));
    }),
  );
  const all = bound
    .flat()
    .flatMap((match) => ('value' in match ? [match.value] : [match.low ?? [], match.high ?? []].flat()));
  const type = commonType([subject, ...all]);
  const widened = (each: Expression | undefined): Expression | undefined => each && inContext(each, type);
  const fitted = (match: Match): Match =>
    'value' in match ? { value: inContext(match.value, type) } : { low: widened(match.low), high: widened(match.high) };
  return { subject: inContext(subject, type), groups: bound.map((matches) => matches.map(fitted)) };
}

function bindCast(scope: Scope, { target, operand, at }: Syntax.ExpressionOf<'cast'>): Expression {
  if (target.kind === 'type' && target.type.kind === 'implicit') {
    const value = checkIntegral(scope.selfDetermined(operand));
    return retyped(value, vector(value.type.width, target.type.signed));
  }
  const type = typeIn(scope, target);
  if (type) {
    // A cast of braces to an unpacked type deals out their bits, unless they list one value for each element.
    const listsElements =
      operand.kind !== 'concatenation' || (type.kind === 'array' && operand.parts.length === lengthOf(type));
    const value = bind(scope, operand, listsElements ? type : undefined);
    return retyped(operand.kind === 'stream' ? streamInto(value, type) : assigned(value, type), type);
  }
  const width = checkWidth(constantNumber(scope, target, 'the width of a cast'), at);
  if (width <= 0) invalid(at, `the width of a cast must be positive, not ${width}`);
  const value = checkNumber(bind(scope, operand));
  const sized = vector(width, value.type.signed);
  return retyped(assigned(value, sized), sized);
}

function marked(scope: Scope, operand: Expression, attributes: Syntax.Attributes | undefined): Expression {
  const marks = attributes && marksIn(attributesOf(scope, attributes));
  return marks?.size ? { kind: 'marked', at: operand.at, type: operand.type, operand, attributes: marks } : operand;
}

/** The expression with the type that it has by itself. `hint` is the type that an assignment pattern takes. */
export function bind(scope: Scope, syntax: Syntax.Expression, hint?: Type): Expression {
  const { at } = syntax;
  switch (syntax.kind) {
    case 'number':
      return bindLiteral(syntax);
    case 'fill':
      return bindFill(syntax);
    case 'real':
      return { kind: 'constant', at, type: real, value: realValue(syntax.value) };
    case 'string': {
      const type = vector(checkWidth(Math.max(1, syntax.bytes.length) * 8, at));
      return { kind: 'constant', at, type, value: stringValue(syntax.bytes), isString: true };
    }
    case 'name':
    case 'member':
    case 'index':
    case 'range':
      return bindReference(scope, syntax);
    case 'unary':
      return marked(scope, bindUnary(scope, syntax), syntax.attributes);
    case 'binary':
      return marked(scope, bindBinary(scope, syntax), syntax.attributes);
    case 'conditional':
      return bindConditional(scope, syntax, hint);
    case 'concatenation':
      return bindConcatenation(scope, syntax, hint);
    case 'stream':
      return bindStream(scope, syntax);
    case 'pattern':
      return bindPattern(scope, syntax, hint);
    case 'inside': {
      const { subject, groups } = bindMatches(scope, syntax.subject, [syntax.items]);
      return { kind: 'inside', at, type: logic, subject, items: groups[0] };
    }
    case 'cast':
      return bindCast(scope, syntax);
    case 'call':
      return bindCall(scope, syntax.callee, syntax.arguments, true);
    case 'system':
      return bindSystem(scope, syntax);
    case 'assignment': {
      const { target, value } = bindAssignment(scope, syntax, true);
      return { kind: 'assignment', at, type: target.type, target, value, postfix: syntax.postfix ?? false };
    }
    case 'type':
      return syntax.type.kind === 'typeof'
        ? unsupported(at, 'a comparison of types')
        : invalid(at, 'expected a value, not a type');
    case 'unbounded':
      return invalid(at, 'expected a value, not `$`');
    case 'unsupported':
      return unsupported(at, syntax.construct);
  }
}
