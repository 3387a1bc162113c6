/** Calls of functions and tasks, and the methods of enums and arrays. */
import type { Actual, Expression, Subroutine, Variable } from '../model/tree.js';
import { type EnumType, integer, isUnpacked, lengthOf, type Type, vector } from '../model/types.js';
import { constantBits, plain, unassigned } from '../model/values.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { constantNumber, numberAt } from './constants.js';
import { assigned, retyped } from './conversions.js';
import { meaningOf } from './names.js';
import { arithmetic, comparison } from './operators.js';
import type { Scope } from './scope.js';
import { elementsOf } from './selects.js';
import { bindTarget } from './targets.js';

function bindActuals(
  scope: Scope,
  { name, formals }: Subroutine,
  given: readonly Syntax.Argument[],
  at: Position,
): Actual[] {
  const shortName = ({ name }: Variable): string => name.slice(name.lastIndexOf('.') + 1);
  const stray = given.find((each, index) =>
    each.name === undefined
      ? index >= formals.length
      : !formals.some(({ variable }) => shortName(variable) === each.name),
  );
  if (stray)
    invalid(
      stray.at,
      stray.name
        ? `\`${name}\` has no argument \`${stray.name}\``
        : `\`${name}\` takes only ${formals.length} arguments`,
    );
  return formals.map(({ variable, direction, fallback }, index): Actual => {
    const { type } = variable;
    const syntax = (
      given.find((each) => each.name === shortName(variable)) ??
      (given[index]?.name === undefined ? given[index] : undefined)
    )?.value;
    if (!syntax) {
      const input = fallback?.();
      return input || direction === 'output'
        ? { input }
        : invalid(at, `the call of \`${name}\` gives no value for \`${shortName(variable)}\``);
    }
    const input = direction === 'output' ? undefined : scope.assignedTo(syntax, type);
    if (direction === 'input') return { input };
    const target = bindTarget(scope, syntax, true);
    return { input, output: { target, value: assigned({ kind: 'variable', at, type, variable }, target.type) } };
  });
}

export function bindCall(
  scope: Scope,
  callee: Syntax.Expression,
  given: readonly Syntax.Argument[],
  needsValue: boolean,
): Expression {
  const { at } = callee;
  if (callee.kind === 'unsupported') unsupported(at, callee.construct);
  const isPlain = callee.kind === 'name' && callee.packageName === undefined;
  const meaning = (isPlain ? scope.findSubroutine(callee.name, at) : undefined) ?? meaningOf(scope, callee);
  if (!meaning && callee.kind === 'member')
    return bindMethod(scope, scope.selfDetermined(callee.base), callee.name, given, at);
  if (meaning?.kind !== 'subroutine') invalid(at, 'this is no function or task');
  const { subroutine } = meaning;
  if (needsValue && !subroutine.result) invalid(at, `\`${subroutine.name}\` returns no value`);
  scope.body?.accesses.current.calls.add(subroutine);
  return {
    kind: 'call',
    at,
    type: subroutine.result?.type ?? vector(0),
    subroutine,
    arguments: bindActuals(scope, subroutine, given, at),
  };
}

function memberAt(type: EnumType, index: number, at: Position): Expression {
  const { length } = type.members;
  const { name, bits } = type.members[((index % length) + length) % length];
  return { kind: 'constant', at, type, name, value: plain(constantBits(type.width, bits)) };
}

function enumMethod(
  scope: Scope,
  base: Expression,
  type: EnumType,
  name: string,
  distance: Syntax.Expression | undefined,
): Expression | undefined {
  const { at } = base;
  if (name === 'first' || name === 'last') return memberAt(type, name === 'first' ? 0 : -1, at);
  if (name === 'num') return numberAt(at, type.members.length);
  if (name !== 'next' && name !== 'prev') return undefined;
  const step =
    (distance ? constantNumber(scope, distance, `the argument of \`${name}\``) : 1) * (name === 'next' ? 1 : -1);
  const conditions = type.members.map((_, index) => comparison('===', base, memberAt(type, index, at)));
  const values = type.members.map((_, index) => memberAt(type, index + step, at));
  const none: Expression = { kind: 'constant', at, type, value: plain(unassigned(type.width, type)) };
  return retyped({ kind: 'conditional', at, type, conditions, values: [...values, none] }, type);
}

const reductions: ReadonlyMap<string, string> = new Map(
  Object.entries({ sum: '+', product: '*', and: '&', or: '|', xor: '^' }),
);

function arrayMethod(base: Expression, type: Type, name: string): Expression | undefined {
  if (type.kind !== 'array' || type.packed) return undefined;
  if (name === 'size') return numberAt(base.at, lengthOf(type), integer);
  const operator = reductions.get(name);
  if (!operator || isUnpacked(type.element)) return undefined;
  const elements = elementsOf(base);
  const result =
    elements.length === 1
      ? elements[0]
      : arithmetic(
          elements,
          elements.slice(1).map(() => operator),
        );
  return retyped(assigned(result, type.element), type.element);
}

export function bindMethod(
  scope: Scope,
  base: Expression,
  name: string,
  given: readonly Syntax.Argument[],
  at: Position,
): Expression {
  const { type } = base;
  scope.body?.accesses.read(base);
  const result =
    type.kind === 'enum' ? enumMethod(scope, base, type, name, given[0]?.value) : arrayMethod(base, type, name);
  if (result) return result;
  if (type.kind === 'enum' || isUnpacked(type)) unsupported(at, `the method \`${name}\``);
  return invalid(at, `only a struct or a union has members, so there is no \`.${name}\``);
}
