/**
 * Gives everything in a module a legal name. The author's names are taken first, so they are the least likely to
 * change.
 */
import type { NameScope } from './names.js';
import type { Derived, Named } from './sharing.js';
import type { HdlInstance, HdlProcess, MemoryArray, NamedConstant, Net } from './syntax.js';

interface PartsToName {
  readonly authored: readonly Net[];
  /** Nets with a name that a pass or a reader made up. */
  readonly invented: readonly Net[];
  readonly derived: ReadonlyMap<Net, Derived>;
  readonly memories: readonly MemoryArray[];
  /** Each instance with the names inside its module. Linters warn if the instance has one of those names. */
  readonly instances: readonly (readonly [HdlInstance, NameScope | undefined])[];
  readonly constants: readonly NamedConstant[];
  readonly processes: readonly HdlProcess[];
}

/** The name of the nearest user that has one of its own, so that derived names do not grow along a chain. */
function stems(derived: ReadonlyMap<Named, Derived>): Map<Named, string> {
  const found = new Map<Named, string>();
  for (const net of derived.keys()) {
    const chain = new Set<Named>();
    let at: Named = net;
    for (let next = derived.get(at); next && !found.has(at) && !chain.has(at); next = derived.get(at)) {
      chain.add(at);
      at = next.user;
    }
    const stem = found.get(at) ?? (at.name || 'net');
    for (const each of chain) found.set(each, stem);
  }
  return found;
}

export function giveNames(scope: NameScope, parts: PartsToName): void {
  const { authored, invented, derived, memories, instances, constants, processes } = parts;
  for (const [instance, inside] of instances) if (inside?.has(instance.name)) instance.name += '_inst';
  scope.claimAll([...authored, ...memories, ...instances.map(([instance]) => instance)]);
  scope.claimAll([...constants, ...invented.filter(({ name }) => name)]);
  for (const memory of memories) {
    memory.typeName = scope.claim(`${memory.name}_type`);
    memory.indexName = scope.claim(`${memory.name}_index`);
  }
  const stemOf = stems(derived);
  for (const [net, { role }] of derived) net.name = scope.claim(`${stemOf.get(net)}_${role}`);
  for (const net of invented) net.name ||= scope.claim('unused');
  for (const process of processes) process.name = scope.claim(`${process.name || 'logic'}_proc`);
}
