/** Names with the members, elements and parts that are selected from them. */

import { suggest } from '../../../ir/support/suggest.js';
import type { Expression, Indexing } from '../model/tree.js';
import { type ArrayType, arrayOf, asArray, lengthOf, type Type } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, overLimit, unsupported } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import { bindCall, bindMethod } from './calls.js';
import { constantNumber, numberAt } from './constants.js';
import { alone, asInteger } from './conversions.js';
import { isOwn, meaningOf } from './names.js';
import { checkWidth, concatenationOf } from './operators.js';
import type { Meaning, Scope } from './scope.js';

const descriptions: Readonly<
  Record<Exclude<Meaning['kind'], 'constant' | 'variable' | 'subroutine' | 'alias'>, string>
> = {
  type: 'a type',
  modport: 'a modport',
  genvar: 'a `genvar` outside its loop',
  scope: 'a block or an instance',
  scopes: 'an array of blocks or instances',
};

/** `span` elements, from the one that lies `below` elements under the indexed one upward. */
function select(
  base: Expression,
  array: ArrayType,
  index: Expression,
  type: Type,
  span: number,
  below: number,
): Expression {
  const reversed = array.left < array.right;
  const zero = array.right + (reversed ? -below : below);
  const indexing: Indexing = {
    index,
    array,
    zero,
    reversed,
    stride: array.element.width,
    count: lengthOf(array),
    span,
  };
  return { kind: 'select', at: base.at, type, base, ...indexing };
}

export function elementAt(base: Expression, array: ArrayType, index: Expression): Expression {
  return select(base, array, index, array.element, 1, 0);
}

/** The elements of an unpacked array from the left, through all its dimensions. Anything else is its own one element. */
export function elementsOf(expression: Expression): Expression[] {
  const { type, at } = expression;
  if (type.kind !== 'array' || type.packed) return [expression];
  if (lengthOf(type) > readerLimits.elements)
    overLimit(at, `this takes more than ${readerLimits.elements} elements one by one`);
  const step = Math.sign(type.right - type.left);
  return Array.from({ length: lengthOf(type) }, (_, index) =>
    elementsOf(elementAt(alone(expression), type, numberAt(at, type.left + index * step))),
  ).flat();
}

function bindRange(
  scope: Scope,
  base: Expression,
  array: ArrayType,
  { mode, left, right, at }: Syntax.ExpressionOf<'range'>,
): Expression {
  const ascending = array.left < array.right;
  let last = constantNumber(scope, right, mode === ':' ? 'the bound of a part-select' : 'the width of a part-select');
  let first = mode === ':' ? constantNumber(scope, left, 'the bound of a part-select') : 0;
  if (mode === ':' && first !== last && first < last !== ascending && array.left !== array.right) {
    // It is illegal, but Yosys reads it, and `[WIDTH-1:0]` comes to this when a parameter makes the width 0.
    const message = `the select [${first}:${last}] runs against the declared range [${array.left}:${array.right}]`;
    scope.design.report.warn(at, 'reversed-select', message, `it is read as [${last}:${first}]`);
    [first, last] = [last, first];
  }
  const span = mode === ':' ? Math.abs(first - last) + 1 : last;
  if (span <= 0) invalid(right.at, `the width of a part-select must be positive, not ${span}`);
  const type = arrayOf(
    array.element,
    mode === ':' ? { left: first, right: last } : { left: span - 1, right: 0 },
    array.packed,
  );
  checkWidth(type.width, at);
  if (mode === ':')
    return select(base, array, numberAt(at, array.left === array.right ? Math.min(first, last) : last), type, span, 0);
  const below = (mode === '+:') === ascending ? span - 1 : 0;
  return select(base, array, asInteger(scope.selfDetermined(left)), type, span, below);
}

function bindMember(scope: Scope, base: Expression, { name, at }: Syntax.ExpressionOf<'member'>): Expression {
  const { type } = base;
  if (type.kind !== 'struct' && type.kind !== 'union') return bindMethod(scope, base, name, [], at);
  const names = type.members.map((each) => each.name);
  const member =
    type.members[names.indexOf(name)] ??
    invalid(at, `the ${type.kind} has no member \`${name}\``, suggest(name, names));
  return { kind: 'member', at, type: member.type, base, offset: member.offset };
}

type Reference = Syntax.ExpressionOf<'name' | 'member' | 'index' | 'range'>;

function isReference(syntax: Syntax.Expression): syntax is Reference {
  return syntax.kind === 'name' || syntax.kind === 'member' || syntax.kind === 'index' || syntax.kind === 'range';
}

/** The expression of a modport, which may be a target. */
function bindAlias(scope: Scope, syntax: Syntax.Expression): Expression {
  if (syntax.kind !== 'concatenation' || syntax.count) return bindPlace(scope, syntax);
  return concatenationOf(
    syntax.parts.map((part) => bindAlias(scope, part)),
    syntax.at,
  );
}

/** A reference, without noting that it is read. */
export function bindPlace(scope: Scope, syntax: Syntax.Expression): Expression {
  if (!isReference(syntax)) return alone(scope.bind(syntax));
  const { at } = syntax;
  const meaning = meaningOf(scope, syntax);
  if (meaning?.kind === 'constant') return { ...meaning.constant, at };
  if (meaning?.kind === 'subroutine') return bindCall(scope, syntax, [], true);
  if (meaning?.kind === 'alias') return bindAlias(meaning.scope, meaning.syntax);
  if (meaning?.kind === 'variable') {
    const { variable } = meaning;
    if (!isOwn(scope, variable)) unsupported(at, `the variable \`${variable.name}\`, which belongs to no module`);
    return { kind: 'variable', at, type: variable.type, variable };
  }
  if (meaning || syntax.kind === 'name') invalid(at, `expected a value, not ${meaning && descriptions[meaning.kind]}`);
  const base = bindPlace(scope, syntax.base);
  if (syntax.kind === 'member') return bindMember(scope, base, syntax);
  const array = asArray(base.type) ?? invalid(at, 'only a vector or an array can be indexed');
  if (syntax.kind === 'range') return bindRange(scope, base, array, syntax);
  return elementAt(base, array, asInteger(scope.selfDetermined(syntax.index)));
}

export function bindReference(scope: Scope, syntax: Reference): Expression {
  const place = bindPlace(scope, syntax);
  scope.body?.accesses.read(place);
  return place;
}
