/** The port connections of an instance. */
import { suggest } from '../../../ir/support/suggest.js';
import type { Connection, Port } from '../model/design.js';
import { type Expression, variablesIn } from '../model/tree.js';
import { isUnpacked, lengthOf, logic, type Type, vector } from '../model/types.js';
import type * as Syntax from '../syntax/tree.js';
import { invalid, unsupported } from '../text/faults.js';
import { alone, assigned } from './conversions.js';
import { newVariable } from './declarations.js';
import type { Scope } from './scope.js';
import { bindPossibleTarget, isAssignable, noteWrite } from './targets.js';

/** Which element of an array of instances is being connected, from the left. */
export interface Share {
  readonly place: number;
  readonly count: number;
}

/** A name that is not declared is a net of one bit, where it is connected to a port or assigned continuously. */
export function declareImplicitNets(scope: Scope, syntax: Syntax.Expression | undefined): void {
  if (syntax?.kind === 'concatenation') for (const part of syntax.parts) declareImplicitNets(scope, part);
  if (syntax?.kind !== 'name' || syntax.packageName !== undefined || scope.netType === 'none') return;
  const { name, at } = syntax;
  if (scope.knows(name, at)) return;
  const variable = newVariable(scope.prefix + name, at, logic, { netType: scope.netType });
  scope.body?.addVariable(variable);
  scope.define(name, at, { kind: 'variable', variable });
  scope.design.report.warn(
    at,
    'implicit-net',
    `\`${name}\` is not declared, so it is a wire of one bit`,
    'declare it, or correct its spelling',
  );
}

function hasDefault({ items }: Syntax.Unit, port: string): boolean {
  return items.some(
    (item) =>
      item.kind === 'declaration' &&
      item.direction === 'input' &&
      item.declarators.some(({ name, value }) => name === port && value),
  );
}

/** What each port is connected to, by the port's place in the module's header. */
export function connectedTo(
  scope: Scope,
  unit: Syntax.Unit,
  { connections, at }: Syntax.InstanceSyntax,
): (Syntax.Expression | undefined)[] {
  const names = unit.ports.map(({ name }) => name);
  const places = new Map(names.map((name, index) => [name, index]));
  const values = new Map<number, Syntax.Expression | undefined>();
  for (const [index, { name, value, at }] of connections.entries()) {
    if (name === '*') continue;
    const place = name === undefined ? index : places.get(name);
    if (place === undefined)
      invalid(
        at,
        `\`${unit.name}\` has no port \`${name}\``,
        suggest(
          name ?? '',
          names.flatMap((each) => each ?? []),
        ),
      );
    if (place >= names.length && value) invalid(at, `\`${unit.name}\` has only ${names.length} ports`);
    if (values.has(place)) invalid(at, `the port \`${names[place]}\` is connected twice`);
    values.set(place, value);
  }
  const wildcard = connections.some(({ name }) => name === '*');
  return names.map((name, place) => {
    if (values.has(place) || !wildcard || name === undefined) return values.get(place);
    if (scope.knows(name, at)) return { kind: 'name', at, name };
    if (hasDefault(unit, name)) return undefined;
    return invalid(
      at,
      `\`.*\` finds no signal for the port \`${name}\``,
      `declare one, or leave the port open with \`.${name}()\``,
    );
  });
}

/** The part of a connection that one instance of an array gets: its own slice or element, or else all of it. */
export function shareOf(whole: Expression, port: Type, { place, count }: Share): Expression {
  const { type, at } = whole;
  if (count === 1 || type.width !== port.width * count) return whole;
  const isElement = type.kind === 'array' && isUnpacked(type) && lengthOf(type) === count;
  return {
    kind: 'member',
    at,
    type: isElement ? type.element : vector(port.width),
    base: alone(whole),
    offset: (count - 1 - place) * port.width,
  };
}

export function bindConnection(scope: Scope, port: Port, syntax: Syntax.Expression, share: Share): Connection {
  const { at } = syntax;
  const { type } = port.variable;
  if (port.direction === 'input') {
    const actual =
      share.count === 1
        ? scope.assignedTo(syntax, type)
        : assigned(shareOf(scope.bind(syntax, type), type, share), type);
    return { at, port, actual };
  }
  const actual = shareOf(bindPossibleTarget(scope, syntax), type, share);
  if (port.direction === 'output') return { at, port, actual: noteWrite(scope, actual, true) };
  if (!isAssignable(actual) && variablesIn(actual).length > 0)
    unsupported(at, 'an `inout` port connected to both nets and values');
  const value = shareOf(scope.bind(syntax, type), type, share);
  return { at, port, actual: isAssignable(actual) ? noteWrite(scope, actual, true) : assigned(value, type) };
}
