/**
 * Interfaces are spread out. The signals of an instance become signals of the module around it, such as `bus.valid`, and a port
 * that is an interface becomes one port for each signal that the module uses.
 */
import type { Port } from '../model/design.js';
import type { Variable } from '../model/tree.js';
import { type Bounds, lengthOf } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import type { Position } from '../text/sources.js';
import { constantNumber } from './constants.js';
import { checkDeclared, declareItems, type Override } from './declarations.js';
import type { Elaboration } from './elaboration.js';
import { meaningOf } from './names.js';
import { keyOfMeaning, parametersOf } from './parameters.js';
import { type Meaning, type Named, Scope } from './scope.js';
import { boundsOf } from './types.js';

/** The interface that a port declaration names. It has no `unit` if any will do, and is nothing for any other port. */
export function interfaceOf(
  design: Elaboration,
  { interface: stated, type }: Syntax.Declaration,
): { unit?: Syntax.Unit; modport?: string } | undefined {
  const plain =
    type?.kind === 'named' && type.name.kind === 'name' && type.name.packageName === undefined
      ? type.name.name
      : undefined;
  const name = stated ? stated.name : plain;
  const unit = name === undefined ? undefined : design.library.find(name)?.unit;
  if (unit?.kind === 'interface') return { unit, modport: stated?.modport };
  return stated && { modport: stated.modport };
}

/** The scope of an interface, with its declarations. */
export function interfaceScope(
  owner: Scope,
  name: string,
  unit: Syntax.Unit,
  overrides: ReadonlyMap<string, Override>,
): Named {
  const { design } = owner;
  design.use(unit);
  const scope = new Scope(design, design.root, `${owner.prefix}${name}.`, owner.body, unit.settings.netType);
  declareItems(scope, unit.items, { overrides });
  const values = parametersOf(unit).map((parameter) => keyOfMeaning(scope.own(parameter.name, parameter.at)));
  return { kind: 'scope', scope, interface: { unit, key: JSON.stringify([unit.name, values]) } };
}

/** The indices of an array of instances or interfaces, from the left. */
export function indicesOf(bounds: Bounds): number[] {
  return Array.from(
    { length: lengthOf(bounds) },
    (_, step) => bounds.left + step * Math.sign(bounds.right - bounds.left),
  );
}

/** A name for one scope, or for an array of them. `make` gets the full name of each, and its place from the left. */
export function scopesFor(
  scope: Scope,
  name: string,
  dimensions: readonly Syntax.Dimension[],
  make: (name: string, place: number) => Named,
): Meaning {
  if (dimensions.length === 0) return make(name, 0);
  if (dimensions.length > 1)
    unsupported(dimensions[1].left.at, 'an array of instances or interfaces with several dimensions');
  const bounds = boundsOf(scope, dimensions[0]);
  scope.design.countScopes(lengthOf(bounds), dimensions[0].left.at);
  const elements = indicesOf(bounds).map((index, place) => {
    const named = make(`${name}[${index}]`, place);
    return [index, () => named] as const;
  });
  return { kind: 'scopes', bounds, elements: new Map(elements) };
}

/** The scopes that a name stands for, from the left. */
export function scopesIn(meaning: Meaning | undefined): Named[] {
  if (meaning?.kind === 'scopes') return [...meaning.elements.values()].map((element) => element());
  return meaning?.kind === 'scope' ? [meaning] : [];
}

/** The interfaces that a connection names: one, an array, or a slice of an array. */
export function connectedInterfaces(scope: Scope, syntax: Syntax.Expression): Named[] {
  const base = syntax.kind === 'range' ? meaningOf(scope, syntax.base) : undefined;
  let found = scopesIn(meaningOf(scope, syntax));
  if (syntax.kind === 'range' && base?.kind === 'scopes') {
    const [first, second] = [syntax.left, syntax.right].map((each) => constantNumber(scope, each, 'a bound'));
    const last = syntax.mode === ':' ? second : first + (second - 1) * (syntax.mode === '+:' ? 1 : -1);
    found = [...base.elements]
      .filter(([index]) => index >= Math.min(first, last) && index <= Math.max(first, last))
      .map(([, element]) => element());
  }
  if (found.length === 0 || found.some((each) => !each.interface || each.reach))
    invalid(syntax.at, 'this port takes an interface');
  return found;
}

/** The parameters of a connected interface, for the copy of it inside a module. */
export function overridesLike(scope: Scope, unit: Syntax.Unit): Map<string, Override> {
  return new Map(
    parametersOf(unit).flatMap(({ name, at }) => {
      const meaning = scope.own(name, at);
      return meaning ? [[name, { at, meaning }] as const] : [];
    }),
  );
}

/** A port of a module that is one signal of an interface. */
export interface MemberPort extends Port {
  /** The place of the interface in its array, and the name of the signal in it. */
  readonly element: number;
  readonly member: string;
}

function modportOf({ scope, interface: stated }: Named, at: Position): readonly Syntax.ModportMember[] | undefined {
  if (stated?.modport === undefined) return undefined;
  const meaning = scope.own(stated.modport, at);
  if (meaning?.kind !== 'modport') invalid(at, `\`${stated.unit.name}\` has no modport \`${stated.modport}\``);
  const renamed = meaning.members.find((member) => member.renamed);
  return renamed ? unsupported(renamed.at, 'an expression in a modport') : meaning.members;
}

/** The ports for one interface port. An inner module gets those that it uses. The top gets all that its modport lists. */
export function memberPorts(interfaces: readonly Named[], at: Position, isTop: boolean): MemberPort[] {
  return interfaces.flatMap((named, element) => {
    const listed = modportOf(named, at);
    const names = (named.interface?.unit.items ?? []).flatMap((item) =>
      item.kind === 'declaration' && item.role === 'data' ? item.declarators : [],
    );
    const variables = [...new Set(names.map(({ name }) => name))].flatMap((member): [string, Variable][] => {
      const meaning = checkDeclared(named.scope, member, at);
      return meaning?.kind === 'variable' ? [[member, meaning.variable]] : [];
    });
    return variables.flatMap(([member, variable]): MemberPort[] => {
      const stated = listed?.find(({ name }) => name === member)?.direction;
      const { read, writers } = variable.usage;
      if (!read && writers === 0 && !(isTop && (stated || !listed))) return [];
      const drives = writers > 0 || (isTop && stated === 'output');
      const isShared = stated === 'inout' || (!stated && drives && read && variable.netType !== undefined);
      return [{ variable, element, member, direction: isShared ? 'inout' : drives ? 'output' : 'input' }];
    });
  });
}
