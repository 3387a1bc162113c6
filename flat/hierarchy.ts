/** Lists every instance in a design as a scope, and finds signals and memories by dotted paths such as `core.pc`. */

import type { Assertion, Instance } from '../ir/core/cells.js';
import { designOf } from '../ir/design/design.js';
import type { Value } from '../ir/language/shapes.js';
import type { Memory } from '../ir/memory.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { failAt, spanAt } from '../ir/support/diagnostics.js';
import { limits } from '../ir/support/limits.js';
import { suggest } from '../ir/support/suggest.js';

/** One occurrence of a module: the top, or an instance at any depth. */
export interface Scope {
  /** Its place in the list from {@link scopesOf}. */
  readonly index: number;
  readonly netlist: RtlNetlist;
  /** Where it is instantiated. The top has none. */
  readonly site?: { readonly parent: Scope; readonly instance: Instance };
  readonly children: Map<Instance, Scope>;
}

/** A signal in one occurrence of its module. */
export interface Probe {
  readonly scope: Scope;
  readonly signal: RtlSignal;
}

/** An assertion that did not hold. */
export interface Violation {
  readonly assertion: Assertion;
  readonly scope: Scope;
}

/**
 * Refuses a design that is too large to flatten. If each module instantiates the next twice, a few dozen fill any
 * memory.
 */
function checkSize(top: RtlNetlist): void {
  const sizes = new Map<RtlNetlist, number>();
  for (const netlist of designOf(top).modules) {
    let size = netlist.signals.length + 1;
    for (const { module } of netlist.instances) size += sizes.get(module) ?? module.ports.length;
    sizes.set(netlist, size);
    if (size > limits.flatSignals) {
      const message = `with its instances, \`${netlist.name}\` has ${size} signals`;
      failAt(spanAt(netlist.location), 'limit', message, `the simulator holds at most ${limits.flatSignals}`);
    }
  }
}

/** Every scope of a design, the top first and each parent before its children. */
export function scopesOf(top: RtlNetlist): Scope[] {
  checkSize(top);
  const scopes: Scope[] = [{ index: 0, netlist: top, children: new Map() }];
  for (const parent of scopes) {
    for (const instance of parent.netlist.instances) {
      const child = { index: scopes.length, netlist: instance.module, site: { parent, instance }, children: new Map() };
      parent.children.set(instance, child);
      scopes.push(child);
    }
  }
  return scopes;
}

/** The names of the instances from the top down to a scope. */
export function pathOf(scope: Scope): string[] {
  const names: string[] = [];
  for (let { site } = scope; site; site = site.parent.site) names.push(site.instance.name);
  return names.reverse();
}

/**
 * The dotted path of a signal. A piece of a vector has the vector's name, and the `next` of a register has the
 * register's.
 */
export function nameOf({ scope, signal }: Probe): string {
  const { pieceOf, name } = (signal.register ?? signal).declaration;
  return [...pathOf(scope), pieceOf?.name ?? name].join('.');
}

/** The scopes that a dotted path can lead into, each with the rest of the path. Names may hold dots themselves. */
function splits(top: Scope, path: string): { readonly scope: Scope; readonly rest: string }[] {
  const attempts = [{ scope: top, rest: path }];
  for (const { scope, rest } of attempts) {
    for (const [{ name }, child] of rest.includes('.') ? scope.children : []) {
      if (rest.startsWith(`${name}.`)) attempts.push({ scope: child, rest: rest.slice(name.length + 1) });
    }
  }
  return attempts;
}

/** The struct, enum, union or array at a dotted path, if there is one. */
export function findValue(top: Scope, path: string): { readonly scope: Scope; readonly value: Value } | undefined {
  for (const { scope, rest } of splits(top, path)) {
    const value = scope.netlist.values.get(rest);
    if (value) return { scope, value };
  }
  return undefined;
}

/** The memory at a dotted path. */
export function findMemory(scopes: readonly Scope[], path: string): { readonly scope: Scope; readonly memory: Memory } {
  for (const { scope, rest } of splits(scopes[0], path)) {
    const memory = scope.netlist.memories.find(({ name }) => name === rest);
    if (memory) return { scope, memory };
  }
  const paths = scopes.flatMap((scope) => scope.netlist.memories.map(({ name }) => [...pathOf(scope), name].join('.')));
  failAt([], 'simulation', `\`${scopes[0].netlist.name}\` has no memory \`${path}\``, suggest(path, paths));
}

/** The signal at a dotted path. */
export function findProbe(top: Scope, path: string): Probe {
  const attempts = splits(top, path);
  for (const { scope, rest } of attempts) {
    const signal = scope.netlist.findSignal(rest);
    if (signal) return { scope, signal };
  }
  const nearest = attempts.reduce((best, attempt) => (attempt.rest.length < best.rest.length ? attempt : best));
  failAt([], 'simulation', `\`${top.netlist.name}\` has no signal \`${path}\``, helpFor(nearest.scope, nearest.rest));
}

/** What goes before the name of a signal in a scope, such as `core.alu.`. */
export function prefixOf(scope: Scope): string {
  return pathOf(scope)
    .map((name) => `${name}.`)
    .join('');
}

function helpFor(scope: Scope, rest: string): string | undefined {
  const prefix = prefixOf(scope);
  const namesIn = ({ signals }: RtlNetlist): string[] =>
    signals.flatMap(({ declaration }) => (declaration.invented ? [] : [declaration.name]));
  const below = scope.netlist.instances.flatMap(({ name, module }) => namesIn(module).map((each) => `${name}.${each}`));
  return suggest(
    prefix + rest,
    [...namesIn(scope.netlist), ...below].map((name) => prefix + name),
  );
}
