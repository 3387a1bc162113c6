/** Assignment patterns and streaming operators. Both become concatenations. */
import type { Expression } from '../model/tree.js';
import {
  type ArrayType,
  asArray,
  isUnpacked,
  keyOf,
  lengthOf,
  type StructType,
  type Type,
  vector,
} from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, overLimit } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import { constantNumber, numberAt } from './constants.js';
import { alone, describeType, retyped } from './conversions.js';
import { concatenationOf } from './operators.js';
import type { Scope } from './scope.js';
import { typeIn } from './types.js';

type Pattern = Syntax.ExpressionOf<'pattern'>;

/** The values that a pattern gives to whatever it does not name. */
interface Fallbacks {
  readonly byType: readonly (readonly [key: string, value: Syntax.Expression])[];
  readonly otherwise: Syntax.Expression | undefined;
}

/** The types of the members or elements, from the left. */
export function partTypes(type: Type, at: number): Type[] {
  if (type.kind === 'struct') return type.members.map((member) => member.type);
  const array = asArray(type) ?? invalid(at, `an assignment pattern cannot stand for ${describeType(type)}`);
  if (lengthOf(array) > readerLimits.elements) overLimit(at, `a pattern has at most ${readerLimits.elements} elements`);
  return new Array<Type>(lengthOf(array)).fill(array.element);
}

/** A `default` reaches into structs and unpacked arrays, unless it is a value for the whole of one. */
function fallbackFor(scope: Scope, type: Type, fallbacks: Fallbacks, at: number): Expression {
  const { byType, otherwise } = fallbacks;
  const typed = byType.findLast(([key]) => key === keyOf(type))?.[1];
  if (typed) return scope.assignedTo(typed, type);
  const isWhole = (value: Syntax.Expression): boolean =>
    value.kind === 'pattern' || keyOf(scope.bind(value).type) === keyOf(type);
  if ((type.kind === 'struct' || (type.kind === 'array' && !type.packed)) && !(otherwise && isWhole(otherwise))) {
    const types = partTypes(type, at);
    if (type.kind === 'array') return concatenationOf([fallbackFor(scope, types[0], fallbacks, at)], at, types.length);
    return concatenationOf(
      types.map((each) => fallbackFor(scope, each, fallbacks, at)),
      at,
    );
  }
  return scope.assignedTo(
    otherwise ?? invalid(at, 'the pattern leaves out a member or an element', 'add it, or a `default`'),
    type,
  );
}

function keyedParts(
  scope: Scope,
  { items, at }: Pattern,
  type: StructType | ArrayType,
  types: readonly Type[],
): Expression[] {
  const given = new Map<number, Syntax.Expression>();
  const byType: [string, Syntax.Expression][] = [];
  let otherwise: Syntax.Expression | undefined;
  for (const { key, value } of items) {
    if (!key) invalid(value.at, 'a pattern with names cannot also have values by position');
    const member =
      type.kind !== 'array' && key !== 'default' && key.kind === 'name'
        ? type.members.findIndex(({ name }) => name === key.name)
        : -1;
    const keyType = key === 'default' || member >= 0 ? undefined : typeIn(scope, key);
    if (key === 'default') otherwise = value;
    else if (keyType) byType.push([keyOf(keyType), value]);
    else if (type.kind !== 'array')
      given.set(member >= 0 ? member : invalid(key.at, 'the struct has no such member'), value);
    else {
      const position = (constantNumber(scope, key, 'an index') - type.left) * (type.left > type.right ? -1 : 1);
      given.set(
        position >= 0 && position < types.length ? position : invalid(key.at, 'the index is out of range'),
        value,
      );
    }
  }
  const shared = new Map<Type, Expression>();
  return types.map((each, index) => {
    const value = given.get(index);
    if (value) return scope.assignedTo(value, each);
    const fallback = shared.get(each) ?? fallbackFor(scope, each, { byType, otherwise }, at);
    shared.set(each, fallback);
    return fallback;
  });
}

export function bindPattern(scope: Scope, pattern: Pattern, hint: Type | undefined): Expression {
  const { items, count, at } = pattern;
  const type =
    (pattern.type ? typeIn(scope, pattern.type) : hint) ??
    invalid(at, 'this pattern needs a type', "write `type_name'{…}`");
  const types = partTypes(type, at);
  const shape = type.kind === 'struct' ? type : asArray(type);
  if (shape && items.some(({ key }) => key))
    return retyped(concatenationOf(keyedParts(scope, pattern, shape, types), at), type);
  const length = items.length * (count ? constantNumber(scope, count, 'the count of a pattern') : 1);
  if (length !== types.length) invalid(at, `the pattern has ${length} values, but its type has ${types.length}`);
  return retyped(
    concatenationOf(
      types.map((each, index) => scope.assignedTo(items[index % items.length].value, each)),
      at,
    ),
    type,
  );
}

export function blockSize(scope: Scope, { size, at }: Syntax.ExpressionOf<'stream'>): number {
  const bits = size ? (typeIn(scope, size)?.width ?? constantNumber(scope, size, 'the size of a block')) : 1;
  return bits > 0 ? bits : invalid(at, `the size of a block must be positive, not ${bits}`);
}

export function bindStream(scope: Scope, stream: Syntax.ExpressionOf<'stream'>): Expression {
  const { at } = stream;
  const operand = concatenationOf(
    stream.parts.map((part) => alone(scope.bind(part))),
    at,
  );
  return stream.reversed
    ? { kind: 'reverse', at, type: operand.type, operand, size: blockSize(scope, stream) }
    : operand;
}

/** A stream fills its target from the left. */
export function streamInto(stream: Expression, type: Type): Expression {
  const missing = type.width - stream.type.width;
  if (missing < 0 || type.kind === 'real')
    invalid(stream.at, `a stream of ${stream.type.width} bits does not fit ${describeType(type)}`);
  const padded = missing > 0 ? concatenationOf([stream, numberAt(stream.at, 0, vector(missing))], stream.at) : stream;
  return isUnpacked(type) || type.fourState ? padded : retyped(padded, type);
}
