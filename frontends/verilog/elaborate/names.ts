/** Looks up names, and paths through generate blocks, interfaces and instances. */
import type { Variable } from '../model/tree.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { constantNumber } from './constants.js';
import type { Meaning, Named, Scope, Scopes } from './scope.js';

type Reach = NonNullable<Named['reach']>;

/** One scope or an array of them, with `change` applied to each. */
function mapScopes(scopes: Named | Scopes, change: (named: Named) => Named | Scopes): Named | Scopes {
  if (scopes.kind === 'scope') return change(scopes);
  const elements = [...scopes.elements].map(([index, element]) => [index, () => mapScopes(element(), change)] as const);
  return { ...scopes, elements: new Map(elements) };
}

/** What a name inside an instance stands for in the module around it. */
function throughInstance(meaning: Meaning, reach: Reach, at: Position): Meaning {
  if (meaning.kind === 'variable') return { kind: 'variable', variable: reach(meaning.variable, at) };
  if (meaning.kind === 'alias') unsupported(at, 'a reference into an instance, to an expression in a modport');
  if (meaning.kind !== 'scope' && meaning.kind !== 'scopes') return meaning;
  return mapScopes(meaning, (inner) => ({
    ...inner,
    reach: (variable, where) => reach(inner.reach?.(variable, where) ?? variable, where),
  }));
}

/** The members of the modport through which an interface is seen, if there is one. */
export function modportOf(
  { scope, interface: stated }: Named,
  at: Position,
): readonly Syntax.ModportMember[] | undefined {
  if (stated?.modport === undefined) return undefined;
  const meaning = scope.own(stated.modport, at);
  return meaning?.kind === 'modport'
    ? meaning.members
    : invalid(at, `\`${stated.unit.name}\` has no modport \`${stated.modport}\``);
}

function aliasIn(owner: Named, name: string, at: Position): Meaning | undefined {
  const syntax = modportOf(owner, at)?.find((member) => member.name === name)?.value;
  return syntax && { kind: 'alias', scope: owner.scope, syntax };
}

function memberOf(owner: Named, name: string, at: Position): Meaning {
  const found =
    aliasIn(owner, name, at) ??
    owner.scope.own(name, at) ??
    invalid(at, `\`${owner.scope.prefix.slice(0, -1) || 'this instance'}\` has no \`${name}\``);
  // `bus.modport` is the interface itself, seen through that modport.
  if (found.kind === 'modport' && owner.interface)
    return { ...owner, interface: { ...owner.interface, modport: name } };
  return owner.reach ? throughInstance(found, owner.reach, at) : found;
}

function firstOf(scope: Scope, { name, packageName, at }: Syntax.ExpressionOf<'name'>, isBase: boolean): Meaning {
  if (packageName !== undefined) {
    const found = scope.design.packageNamed(packageName, at).exported(name, at);
    return found ?? invalid(at, `the package \`${packageName}\` has no \`${name}\``);
  }
  const found = scope.find(name, at);
  if (found) return found;
  if (isBase && name === scope.body?.unit.name) return { kind: 'scope', scope: scope.body.scope };
  if (isBase && scope.design.library.find(name))
    unsupported(at, `a reference up the hierarchy, to \`${name}\``, 'pass the signal through a port');
  return scope.failToFind(name, at);
}

/** What a name or a path stands for. It is nothing for any other expression, such as a member of a struct. */
export function meaningOf(scope: Scope, syntax: Syntax.Expression, isBase = false): Meaning | undefined {
  if (syntax.kind === 'name') return firstOf(scope, syntax, isBase);
  if (syntax.kind !== 'member' && syntax.kind !== 'index') return undefined;
  const base = meaningOf(scope, syntax.base, syntax.kind === 'member');
  if (syntax.kind === 'member') {
    if (base?.kind === 'scopes' && base.bounds)
      return mapScopes(base, (element) => asNamed(memberOf(element, syntax.name, syntax.at), syntax.at));
    return base?.kind === 'scope' ? memberOf(base, syntax.name, syntax.at) : undefined;
  }
  if (base?.kind !== 'scopes') return undefined;
  const index = constantNumber(scope, syntax.index, 'the index of a block or an instance');
  return (
    base.elements.get(index)?.() ?? invalid(syntax.index.at, `there is no block or instance with the index ${index}`)
  );
}

function asNamed(meaning: Meaning, at: Position): Named {
  return meaning.kind === 'scope' ? meaning : invalid(at, 'select one element of this array first');
}

/** The variable that a name stands for, if it is one of the module's own. */
export function isOwn(scope: Scope, variable: Variable): boolean {
  return variable.automatic === true || (scope.body?.owns(variable) ?? false);
}
