/**
 * Interfaces are spread out. The signals of an instance become signals of the module around it, such as `bus.valid`, and a port
 * that is an interface becomes one port for each signal that the module uses.
 */
import { type Bounds, lengthOf } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, overLimit } from '../text/faults.js';
import { readerLimits } from '../text/limits.js';
import { constantNumber } from './constants.js';
import { declareItems, type Override } from './declarations.js';
import type { Elaboration } from './elaboration.js';
import { meaningOf } from './names.js';
import { keyOfMeaning, overridesFrom, parametersOf } from './parameters.js';
import { type Meaning, type Named, Scope, type Scopes } from './scope.js';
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
  outerPlace = 0,
): Named | Scopes {
  if (dimensions.length === 0) return make(name, outerPlace);
  const bounds = boundsOf(scope, dimensions[0]);
  scope.design.countScopes(lengthOf(bounds), dimensions[0].left.at);
  const elements = indicesOf(bounds).map((index, place) => {
    const element = scopesFor(
      scope,
      `${name}[${index}]`,
      dimensions.slice(1),
      make,
      outerPlace * lengthOf(bounds) + place,
    );
    return [index, () => element] as const;
  });
  return { kind: 'scopes', bounds, elements: new Map(elements) };
}

/** The scopes that a name stands for, from the left. */
export function scopesIn(meaning: Meaning | undefined): Named[] {
  if (meaning?.kind === 'scopes') return [...meaning.elements.values()].flatMap((element) => scopesIn(element()));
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
      .flatMap(([, element]) => scopesIn(element()));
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

/** The instances of other interfaces that stand in an interface. */
export function innerInterfaces(
  design: Elaboration,
  { items }: Syntax.Unit,
): { unit: Syntax.Unit; item: Syntax.ItemOf<'instances' | 'gates'> }[] {
  return items.flatMap((item) => {
    if (item.kind !== 'instances') return [];
    const unit = design.library.find(item.type)?.unit;
    return unit?.kind === 'interface' ? [{ unit, item }] : [];
  });
}

/** The copy of an interface inside a module that has it as a port. It has the signals, but not the logic. */
export function interfaceCopy(
  owner: Scope,
  name: string,
  unit: Syntax.Unit,
  overrides: ReadonlyMap<string, Override>,
): Named {
  if (owner.prefix.split('.').length > readerLimits.depth)
    overLimit(unit.at, `interfaces are nested more than ${readerLimits.depth} deep`);
  const named = interfaceScope(owner, name, unit, overrides);
  const { scope } = named;
  for (const inner of innerInterfaces(scope.design, unit)) {
    const copy = (element: string): Named =>
      interfaceCopy(scope, element, inner.unit, overridesFrom(scope, inner.item.parameters, inner.unit));
    for (const { name, dimensions, at } of inner.item.instances)
      if (name !== undefined) scope.declare(name, at, () => scopesFor(scope, name, dimensions, copy));
  }
  return named;
}
