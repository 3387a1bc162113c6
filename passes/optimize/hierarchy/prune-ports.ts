/**
 * Removes the ports of inner modules that are not needed: inputs that are unused or are the same constant in every
 * instance, outputs that no instance uses, and outputs that are constants or copies of an input.
 *
 *     child (a, k) => (y, z) { y = a + k; z = a }           child (a) => (y) { y = a + 1 }
 *     child u (a: p, k: 1, y: q, z: r)                =>    child u (a: p, y: q); r = p
 */

import { sameBits } from '../../../ir/core/bits.js';
import type { Connection } from '../../../ir/core/cells.js';
import { assignment, continuousAssignment } from '../../../ir/core/statements.js';
import { expressionMapper } from '../../../ir/logic/substitute.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { definePass, type Pass } from '../../pass.js';
import { hasAttributes, tidyUp } from '../edits.js';
import { keepsBoundary, type Site, sitesByModule } from './sites.js';

/** Whether a value is only constants and bits of inputs, which a parent can have without the child. */
function isPassedThrough(value: RtlSignal, depth = 0): boolean {
  const { operator } = value;
  if (!operator) return value.constant !== undefined || (value.direction === 'input' && !hasAttributes(value));
  const wiring =
    operator.op === 'slice' || operator.op === 'cast' || operator.op === 'concat' || operator.op === 'extend';
  return wiring && depth < 3 && operator.operands.every((operand) => isPassedThrough(operand, depth + 1));
}

function prunePortsOf(child: RtlNetlist, sites: readonly Site[]): boolean {
  const bindings = sites.map(([, { connections }]) => new Map(connections.map(({ port, signal }) => [port, signal])));
  const removed = new Set<RtlSignal>();
  const constants = new Map<RtlSignal, RtlSignal>();
  const copies = new Map<RtlSignal, RtlSignal>();
  for (const port of child.ports) {
    if (port.bus || hasAttributes(port)) continue;
    const first = bindings[0].get(port)?.constant;
    const value = port.direction === 'output' ? continuousAssignment(port)?.value : undefined;
    if (value && isPassedThrough(value)) copies.set(port, value);
    else if (port.direction === 'output' ? bindings.some((each) => each.has(port)) : port.readers) {
      const same = (signal: RtlSignal | undefined): boolean =>
        !!first && !!signal?.constant && sameBits(signal.constant, first);
      if (!first || !bindings.every((each) => same(each.get(port)))) continue;
      constants.set(port, child.constantOf(port.type, first));
    }
    removed.add(port);
  }
  if (removed.size === 0) return false;
  for (const [index, [parent, instance]] of sites.entries()) {
    const outside = expressionMapper((leaf) => parent.own(bindings[index].get(leaf) ?? leaf));
    const stays = ({ port }: Connection): boolean => !removed.has(port);
    parent.replaceCell(instance, { ...instance, connections: instance.connections.filter(stays) });
    for (const { port, signal } of instance.connections) {
      const value = copies.get(port);
      if (value) parent.addStatement(assignment(signal, outside(value), instance.location));
    }
  }
  for (const port of removed) {
    const unread = port.direction === 'input' && !constants.has(port);
    child.removePort(port);
    if (unread) child.removeSignal(port);
  }
  for (const [port, value] of constants) child.addStatement(assignment(port, value, port.location));
  return true;
}

export const prunePorts: Pass = definePass({
  name: 'prune-ports',
  description: 'Removes the constant and unused ports of inner modules, and those that only pass a signal through',
  run(netlist, { design }) {
    if (netlist !== design.top) return false;
    let changed = false;
    for (const [child, sites] of sitesByModule(design)) {
      if (child.blackBox || keepsBoundary(child, sites)) continue;
      changed = prunePortsOf(child, sites) || changed;
    }
    if (changed) design.modules.forEach(tidyUp);
    return changed;
  },
});
