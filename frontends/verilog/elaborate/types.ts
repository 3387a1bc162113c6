/** Works out the types that declarations spell. */

import { known, mask } from '../../../ir/core/bits.js';
import { limits } from '../../../ir/support/limits.js';
import {
  arrayOf,
  type Bounds,
  bit,
  type EnumType,
  isIntegral,
  lengthOf,
  logic,
  type Member,
  real,
  type Type,
  vector,
} from '../model/types.js';
import { constantBits, plain } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, overLimit, unsupported } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import type { Position } from '../text/sources.js';
import { constantNumber, folded } from './constants.js';
import { SimulationOnly } from './dropped.js';
import { meaningOf } from './names.js';
import { checkWidth } from './operators.js';
import type { Scope } from './scope.js';

/** The width, the sign, and whether it has four states. */
const integerTypes: Readonly<Record<string, readonly [number, boolean, boolean]>> = {
  byte: [8, true, false],
  shortint: [16, true, false],
  int: [32, true, false],
  longint: [64, true, false],
  integer: [32, true, true],
  time: [64, false, true],
};

export function boundsOf(scope: Scope, { left, right }: Syntax.Dimension): Bounds {
  if (right) return { left: constantNumber(scope, left, 'a bound'), right: constantNumber(scope, right, 'a bound') };
  if (typeIn(scope, left)) unsupported(left.at, 'associative arrays');
  const size = constantNumber(scope, left, 'a size');
  return size > 0
    ? { left: 0, right: size - 1 }
    : invalid(left.at, `the size of an array must be positive, not ${size}`);
}

/** The element type with the dimensions that follow a name. */
export function withUnpacked(scope: Scope, element: Type, dimensions: readonly Syntax.Dimension[]): Type {
  return dimensions.reduceRight((inner: Type, dimension) => {
    const type = arrayOf(inner, boundsOf(scope, dimension), false);
    if (lengthOf(type) > limits.memoryDepth || type.width > limits.memoryBits) {
      const help = `an array has at most ${limits.memoryDepth} elements and ${limits.memoryBits} bits`;
      overLimit(
        dimension.left.at,
        `an array of ${lengthOf(type)} elements of ${inner.width} bits is over the limit`,
        help,
      );
    }
    return type;
  }, element);
}

function withPacked(scope: Scope, element: Type, { dimensions, signed, at }: Syntax.DataType): Type {
  if (dimensions.length > 0 && !isIntegral(element)) invalid(at, 'only a packed type can have packed dimensions');
  const type = dimensions.reduceRight(
    (inner: Type, dimension) => arrayOf(inner, boundsOf(scope, dimension), true),
    element,
  );
  checkWidth(isIntegral(type) ? type.width : 0, at);
  return signed === undefined || signed === type.signed ? type : { ...type, signed };
}

function builtinType(keyword: string, at: Position): Type {
  if (keyword === 'logic' || keyword === 'reg') return logic;
  if (keyword === 'bit') return bit;
  if (/real/.test(keyword)) return real;
  if (keyword === 'string') throw new SimulationOnly(at, 'the type `string` here', 'a string variable');
  if (!Object.hasOwn(integerTypes, keyword)) unsupported(at, `the type \`${keyword}\` here`);
  const [width, signed, fourState] = integerTypes[keyword];
  return fourState ? vector(width, signed) : arrayOf(bit, { left: width - 1, right: 0 }, true, signed);
}

function structType(scope: Scope, syntax: Extract<Syntax.DataType, { kind: 'struct' | 'union' }>): Type {
  const { kind, packed, at } = syntax;
  const fields = syntax.members.flatMap(({ type, declarators }) =>
    declarators.map(({ name, dimensions, value, at }) => {
      if (value) unsupported(value.at, 'a default value for a member of a struct');
      const own = withUnpacked(scope, type ? resolveType(scope, type) : logic, dimensions);
      if (packed && !isIntegral(own)) invalid(at, `the member \`${name}\` of a packed ${kind} must be packed too`);
      return { name, type: own };
    }),
  );
  let width = 0;
  const members = fields.toReversed().map(({ name, type }): Member => {
    const offset = kind === 'struct' ? width : 0;
    width = Math.max(width, offset + type.width);
    return { name, type, offset };
  });
  const fourState = members.some(({ type }) => type.fourState);
  return { kind, packed, members: members.reverse(), width: checkWidth(width, at), signed: false, fourState };
}

type EnumSyntax = Extract<Syntax.DataType, { kind: 'enum' }>;

/** The names that one entry of an enum declares. */
function namesOf(scope: Scope, { name, numbers, at }: Syntax.EnumMember): string[] {
  if (!numbers) return [name];
  const bounds = boundsOf(scope, numbers);
  if (lengthOf(bounds) > readerLimits.elements) overLimit(at, `an enum has at most ${readerLimits.elements} members`);
  return Array.from(
    { length: lengthOf(bounds) },
    (_, step) => `${name}${bounds.left + step * Math.sign(bounds.right - bounds.left)}`,
  );
}

function enumType(scope: Scope, syntax: EnumSyntax, name: string | undefined): EnumType {
  const base = syntax.base ? resolveType(scope, syntax.base) : builtinType('int', syntax.at);
  if (!isIntegral(base)) invalid(syntax.at, 'the base type of an enum must be an integer type');
  const { width, signed, fourState } = base;
  const type: EnumType = { kind: 'enum', name, base, members: [], width, signed, fourState };
  // A member's value may use the members before it.
  const earlier = scope.inner();
  let next = known(0n);
  for (const member of syntax.members) {
    if (member.value) next = folded(earlier.assignedTo(member.value, base)).value.bits.constant ?? next;
    for (const each of namesOf(scope, member)) {
      type.members.push({ name: each, bits: next, comments: member.comments });
      const constant = {
        kind: 'constant',
        at: member.at,
        type,
        name: each,
        comments: member.comments,
        value: plain(constantBits(width, next)),
      } as const;
      earlier.define(each, member.at, { kind: 'constant', constant });
      next = known((next.value + 1n) & mask(width));
    }
  }
  return type;
}

/** The members of an enum belong to the scope in which the enum is written, also if that is inside a struct. */
export function declareEnumMembers(scope: Scope, syntax: Syntax.DataType | undefined, typeName?: string): void {
  if (syntax?.kind === 'struct' || syntax?.kind === 'union')
    for (const { type } of syntax.members) declareEnumMembers(scope, type);
  if (syntax?.kind !== 'enum' || scope.enums.has(syntax)) return;
  let type: EnumType | undefined;
  const typeOf = (): EnumType => {
    type ??= enumType(scope, syntax, typeName);
    return type;
  };
  scope.enums.set(syntax, typeOf);
  let count = 0;
  for (const member of syntax.members) {
    for (const name of namesOf(scope, member)) {
      const index = count++;
      scope.declare(name, member.at, () => {
        const type = typeOf();
        const value = plain(constantBits(type.width, type.members[index].bits));
        return { kind: 'constant', constant: { kind: 'constant', at: member.at, type, name, value } };
      });
    }
  }
}

function elementType(scope: Scope, syntax: Syntax.DataType): Type {
  switch (syntax.kind) {
    case 'implicit':
      return logic;
    case 'builtin':
      return builtinType(syntax.keyword, syntax.at);
    case 'named':
      return typeIn(scope, syntax.name) ?? invalid(syntax.at, 'this is no type');
    case 'typeof':
      return typeIn(scope, syntax.operand) ?? scope.selfDetermined(syntax.operand).type;
    case 'enum':
      return scope.enums.get(syntax)?.() ?? enumType(scope, syntax, undefined);
    case 'struct':
    case 'union':
      return structType(scope, syntax);
    case 'unsupported':
      return unsupported(syntax.at, syntax.construct);
  }
}

export function resolveType(scope: Scope, syntax: Syntax.DataType): Type {
  const element = elementType(scope, syntax);
  // The sign of a struct is written before its dimensions, and belongs to the struct.
  if (syntax.kind !== 'struct' && syntax.kind !== 'union') return withPacked(scope, element, syntax);
  return withPacked(scope, { ...element, signed: syntax.signed ?? false }, { ...syntax, signed: undefined });
}

/** The type that stands where an expression could, as in `$bits(word_t)`. Nothing if it is an expression. */
export function typeIn(scope: Scope, syntax: Syntax.Expression): Type | undefined {
  if (syntax.kind === 'type') return resolveType(scope, syntax.type);
  const dimensions: Syntax.Dimension[] = [];
  let base: Syntax.Expression = syntax;
  for (; base.kind === 'range' && base.mode === ':'; base = base.base) dimensions.unshift(base);
  if (base.kind === 'unsupported') unsupported(base.at, base.construct);
  const meaning = meaningOf(scope, base);
  return meaning?.kind === 'type'
    ? withPacked(scope, meaning.type, { kind: 'implicit', at: base.at, dimensions })
    : undefined;
}
