/** Enters the declarations of a scope. Nothing is worked out until a name is used. */
import { noAttributes } from '../../../ir/core/declaration.js';
import { type Expression, newUsage, type Variable } from '../model/tree.js';
import { logic, type Type, vector } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { Fault, invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { attributesOf, type Constant, folded, hasAttribute } from './constants.js';
import { assigned, retyped } from './conversions.js';
import { declareSkipped } from './dropped.js';
import type { Meaning, Scope } from './scope.js';
import { subroutineFrom } from './subroutines.js';
import { declareEnumMembers, resolveType, typeIn, withUnpacked } from './types.js';

/** A value for a parameter from outside its module: as it was written and where, or worked out already. */
export type Override = { readonly at: Position } & (
  | { readonly syntax: Syntax.Expression; readonly scope: Scope }
  | { readonly meaning: Meaning }
);

export interface DeclarationOptions {
  readonly overrides?: ReadonlyMap<string, Override>;
  /** Variables live only while their code runs, unless they say otherwise. */
  readonly automatic?: boolean;
  readonly inProcess?: boolean;
  /** A name that is declared already keeps its first meaning. */
  readonly repeats?: boolean;
  /** Gives the meaning of a port that is an interface, and nothing for any other. */
  readonly interfacePort?: (
    declaration: Syntax.Declaration,
    declarator: Syntax.Declarator,
  ) => (() => Meaning) | undefined;
}

export function newVariable(name: string, at: Position, type: Type, details: Partial<Variable> = {}): Variable {
  return { name, at, type, attributes: noAttributes, usage: newUsage(), ...details };
}

export function variableNamed(scope: Scope, name: string, at: Position): Variable {
  const meaning = scope.own(name, at);
  return meaning?.kind === 'variable' ? meaning.variable : invalid(at, `\`${name}\` is no net or variable`);
}

/** A parameter without a range takes the type of its value. So does a `string`, which is a vector here. */
function declaredType(scope: Scope, type: Syntax.DataType, { dimensions }: Syntax.Declarator): Type | undefined {
  const isOpen =
    (type.kind === 'implicit' && type.dimensions.length === 0) ||
    (type.kind === 'builtin' && type.keyword === 'string');
  if (isOpen && dimensions.length === 0) return undefined;
  return withUnpacked(
    scope,
    type.kind === 'implicit' && isOpen ? vector(32, true) : resolveType(scope, type),
    dimensions,
  );
}

function parameterMeaning(
  scope: Scope,
  { type, comments }: Syntax.Declaration,
  declarator: Syntax.Declarator,
  override: Override | undefined,
): Meaning {
  const { name, at } = declarator;
  const given = override ?? (declarator.value && { at, syntax: declarator.value, scope });
  if (!given)
    invalid(
      at,
      `the parameter \`${name}\` has no value`,
      scope.design.depth === 0 ? `set it with \`-P ${name}=…\`` : undefined,
    );
  if (!type) {
    const found =
      'syntax' in given
        ? typeIn(given.scope, given.syntax)
        : given.meaning.kind === 'type'
          ? given.meaning.type
          : undefined;
    return { kind: 'type', type: found ?? invalid(given.at, `the parameter \`${name}\` takes a type`) };
  }
  const wanted = declaredType(scope, type, declarator);
  let value: Expression;
  if ('syntax' in given)
    value = wanted ? given.scope.assignedTo(given.syntax, wanted) : given.scope.selfDetermined(given.syntax);
  else if (given.meaning.kind !== 'constant') invalid(given.at, `the parameter \`${name}\` takes a value`);
  else value = wanted ? assigned(given.meaning.constant, wanted) : given.meaning.constant;
  const own =
    wanted ??
    (type.signed === undefined || value.type.kind === 'real' ? value.type : vector(value.type.width, type.signed));
  const constant: Constant = {
    ...folded(value.kind === 'constant' ? value : retyped(value, own)),
    type: own,
    name,
    comments,
    fills: false,
  };
  return { kind: 'constant', constant };
}

interface Entry {
  readonly declaration: Syntax.Declaration;
  readonly declarator: Syntax.Declarator;
}

function isBare({ declaration: { type, netType, isVariable } }: Entry): boolean {
  return type?.kind === 'implicit' && !netType && !isVariable;
}

/** In the old style, `output [3:0] q;` and `reg [3:0] q;` declare one variable. */
function variableFrom(scope: Scope, entries: readonly Entry[], options: DeclarationOptions): Variable {
  const main = entries.find((each) => !isBare(each)) ?? entries[0];
  const { declaration, declarator } = main;
  const { name, at } = declarator;
  const types = entries.flatMap((each) => each.declaration.type ?? []);
  const hasRange = (type: Syntax.DataType): boolean =>
    type.dimensions.length > 0 ||
    (type.kind !== 'implicit' && !(type.kind === 'builtin' && /^(reg|logic)$/.test(type.keyword)));
  const spelled = [declaration.type ?? [], types].flat().find(hasRange) ?? declaration.type;
  const element = spelled
    ? resolveType(scope, { ...spelled, signed: types.some(({ signed }) => signed) || spelled.signed })
    : logic;
  const automatic =
    options.inProcess && (declaration.lifetime ? declaration.lifetime === 'automatic' : options.automatic);
  const direction = entries.find((each) => each.declaration.direction)?.declaration.direction;
  const isNet = !options.inProcess && (isBare(main) || direction === 'inout');
  if (declaration.netType === 'trireg') unsupported(at, '`trireg`');
  const dimensions = entries.find((each) => each.declarator.dimensions.length > 0)?.declarator.dimensions ?? [];
  const variable = newVariable(scope.prefix + name, at, withUnpacked(scope, element, dimensions), {
    netType: declaration.netType ?? (isNet ? (scope.netType === 'none' ? 'wire' : scope.netType) : undefined),
    automatic,
    attributes: attributesOf(
      scope,
      entries.flatMap((each) => each.declaration.attributes ?? []),
    ),
    comments: entries.find((each) => each.declaration.comments)?.declaration.comments,
  });
  variable.usage.needsRegisters = entries.some((each) => hasAttribute(each.declaration, /^mem2reg$/));
  variable.usage.prefersMemory = entries.some((each) => hasAttribute(each.declaration, /^nomem2reg$/));
  if (!automatic) scope.body?.addVariable(variable);
  return variable;
}

function declareData(scope: Scope, entry: Entry, pending: Map<string, Entry[]>, options: DeclarationOptions): void {
  const { name, at } = entry.declarator;
  const earlier = pending.get(name);
  const isPort = ({ declaration }: Entry): boolean => declaration.direction !== undefined;
  if (earlier?.length === 1 && isPort(earlier[0]) !== isPort(entry)) {
    earlier.push(entry);
    return;
  }
  const entries = [entry];
  const asInterface = options.interfacePort?.(entry.declaration, entry.declarator);
  scope.declare(
    name,
    at,
    asInterface ?? (() => ({ kind: 'variable', variable: variableFrom(scope, entries, options) })),
  );
  pending.set(name, entries);
}

function declareOne(scope: Scope, entry: Entry, pending: Map<string, Entry[]>, options: DeclarationOptions): void {
  const { declaration, declarator } = entry;
  const { name, at, dimensions } = declarator;
  const { role, type } = declaration;
  if (options.repeats && scope.has(name)) return;
  declareEnumMembers(scope, type, role === 'typedef' ? name : undefined);
  if (role === 'data') declareData(scope, entry, pending, options);
  else if (role === 'genvar') scope.define(name, at, { kind: 'genvar' });
  else if (role === 'typedef' && type)
    scope.declare(name, at, () => ({ kind: 'type', type: withUnpacked(scope, resolveType(scope, type), dimensions) }));
  else scope.declare(name, at, () => parameterMeaning(scope, declaration, declarator, options.overrides?.get(name)));
}

export function declareItems(scope: Scope, items: readonly Syntax.Item[], options: DeclarationOptions = {}): void {
  const pending = new Map<string, Entry[]>();
  const declare = (item: Syntax.Item): void => {
    if (item.kind === 'import') scope.addImport(item);
    else if (item.kind === 'modport') scope.define(item.name, item.at, { kind: 'modport', members: item.members });
    else if (item.kind === 'skipped') declareSkipped(scope, item);
    else if (item.kind === 'declaration')
      for (const declarator of item.declarators) declareOne(scope, { declaration: item, declarator }, pending, options);
    else if (item.kind === 'subroutine' && !(options.repeats && scope.has(item.name))) {
      scope.declare(item.name, item.at, () => ({ kind: 'subroutine', subroutine: subroutineFrom(scope, item) }));
    }
  };
  for (const item of items) scope.design.report.attempt(item.at, () => declare(item));
}

/** Works out a declared name for its errors. One of a kind that rtlc does not support is an error only if it is used. */
export function checkDeclared(scope: Scope, name: string, at: Position): Meaning | undefined {
  try {
    return scope.own(name, at);
  } catch (error) {
    if (error instanceof Fault && error.code === 'unsupported') return undefined;
    throw error;
  }
}
