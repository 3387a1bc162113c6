/**
 * Removes logic that has no effect. The *roots* are ports, black boxes, assertions and whatever is marked to stay.
 * Everything that no root depends on is removed.
 *
 *     if (c) { y = a; unused = b }        if (c) y = a
 *     spin.next = spin + 1           =>
 */

import { mask } from '../ir/core/bits.js';
import type { Cell, Instance } from '../ir/core/cells.js';
import { isKept, keepsRegisters } from '../ir/core/declaration.js';
import { isStatement } from '../ir/core/nodes.js';
import { SignalSet } from '../ir/core/signal-table.js';
import { alwaysAssigned } from '../ir/logic/coverage.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { unhandled } from '../ir/support/exhaustive.js';
import { isReadElsewhere } from './analysis/dependencies.js';
import { Liveness, type Source } from './analysis/liveness.js';
import { perDesign, perModule } from './analysis/summaries.js';
import { prune, replaceIfChanged } from './edits/prune.js';
import { updateSensitivity } from './edits/visibility.js';
import { definePass, type PassContext } from './pass.js';

/** Tells whether a cell matters even if nothing reads its outputs. */
const rootTest = perDesign(() => {
  const holdsRoot = perModule((module): boolean => {
    if (module.blackBox || module.cells.some(isRoot)) return true;
    return [module, ...module.memories, ...module.signals].some(({ attributes }) => isKept(attributes));
  });
  const isRoot = (cell: Cell): boolean => {
    switch (cell.kind) {
      case 'assertion':
        return true;
      case 'instance':
        return isKept(cell.attributes) || holdsRoot(cell.module);
      case 'flipflop':
      case 'fallback':
      case 'read':
      case 'write':
      case 'tristate':
        return false;
    }
  };
  return isRoot;
});

/** A function that tells whether a wire can ever take its `nopVal`. */
function defaultTest(netlist: RtlNetlist): (wire: RtlSignal) => boolean {
  let assigned: Map<RtlSignal, bigint> | undefined;
  return (wire) => {
    if (wire.direction === 'input' || !wire.drivers.every(isStatement)) return false;
    assigned ??= alwaysAssigned(netlist.statements);
    return assigned.get(wire) !== mask(wire.width);
  };
}

/** Adds to the live signals one label for each value that is in use and has no name of its own. */
function keepLabels(netlist: RtlNetlist, live: Liveness): void {
  const named = new SignalSet(netlist);
  const copies = netlist.statements.filter((statement) => statement.kind === 'assign');
  for (const { target, value } of copies)
    if (live.has(target) && !target.declaration.invented && !target.direction) named.add(value);
  const isPiece = (part: RtlSignal): boolean => live.has(part) && part.isRegister() && part.declaration.invented;
  for (const { target, value } of copies) {
    if (!target.declaration.label || named.has(value) || value.constant || !value.declaration.invented) continue;
    // A register that was cut into pieces is still known by its name, even if nothing reads it whole.
    if (!live.has(value) && !(value.operator?.op === 'concat' && value.operator.operands.every(isPiece))) continue;
    named.add(value);
    live.keep(target);
    live.keep(value);
  }
}

/** Everything that a root depends on. */
function findLive(netlist: RtlNetlist, isRoot: (cell: Cell) => boolean): Liveness {
  const live = new Liveness(netlist);
  const roots: Source[] = netlist.signals.filter(({ direction, attributes }) => direction || isKept(attributes));
  if (keepsRegisters(netlist.attributes)) {
    // A register without a name is one that Yosys made for itself.
    for (const signal of netlist.signals) if (signal.isRegister() && signal.name) roots.push(signal);
  }
  const needsDefault = defaultTest(netlist);
  for (const memory of netlist.memories) if (isKept(memory.attributes)) roots.push(live.of(memory));
  for (const cell of netlist.cells) {
    if (isRoot(cell)) roots.push(live.of(cell));
    switch (cell.kind) {
      case 'instance':
        // A module sees the other drivers of a bus, even through an output.
        for (const { port, signal } of cell.connections) if (port.bus) live.of(cell).sources.push(signal);
        break;
      case 'fallback':
        if (needsDefault(cell.target)) live.add(cell.target, live.of(cell));
        break;
      case 'flipflop': {
        const { next } = cell.output;
        if (next.nopVal === cell.output && isReadElsewhere(next) && needsDefault(next)) live.add(next, cell.output);
        break;
      }
      case 'read':
      case 'write':
      case 'tristate':
      case 'assertion':
        break;
      default:
        unhandled(cell);
    }
  }
  live.reach(roots);
  keepLabels(netlist, live);
  return live;
}

function run(netlist: RtlNetlist, { design }: PassContext): boolean {
  const live = findLive(netlist, rootTest(design));
  const isLive = (signal: RtlSignal): boolean => signal.constant !== undefined || live.has(signal);
  let changed = false;
  for (const statement of netlist.statements) {
    const left = prune(statement, ({ target }) => isLive(target)).map((each) => {
      if (each.kind !== 'process' || each.sensitivity.every(isLive)) return each;
      return { ...each, sensitivity: each.sensitivity.filter(isLive) };
    });
    changed = replaceIfChanged(netlist, statement, left) || changed;
  }

  const cells = netlist.cells.filter((cell) => !live.of(cell).reached);
  const memories = netlist.memories.filter((memory) => !live.of(memory).reached);
  const signals = netlist.signals.filter((signal) => !isLive(signal));
  for (const cell of cells) netlist.removeCell(cell);
  for (const memory of memories) netlist.removeMemory(memory);
  for (const instance of netlist.instances) leaveOpen(netlist, instance, isLive);
  // A register's `next` may outlive it as a wire.
  for (const signal of signals) if (signal.isRegister()) netlist.dissolveRegister(signal);
  // A result is created after its operands. So in reverse order, each signal's readers are removed before the signal.
  for (const signal of signals.toReversed()) netlist.removeSignal(signal);

  changed ||= cells.length + memories.length + signals.length > 0;
  if (changed) updateSensitivity(netlist);
  return changed;
}

/** Disconnects the outputs of an instance that nothing needs. */
function leaveOpen(netlist: RtlNetlist, instance: Instance, isLive: (signal: RtlSignal) => boolean): void {
  const connections = instance.connections.filter(({ signal }) => isLive(signal));
  if (connections.length < instance.connections.length) netlist.replaceCell(instance, { ...instance, connections });
}

/** Removes all that cannot reach a port, a black box, an assertion or something that is marked to stay. */
export const removeUnconnected = definePass({
  name: 'remove-unconnected',
  description: 'Removes all that cannot reach a port, a black box, an assertion or a mark such as `keep`',
  run,
});
