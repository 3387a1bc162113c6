/** Replaces signals by others in the statements, cells and operators that read them. */
import type { Cell } from '../core/cells.js';
import { isStatement, mapCell, mapStatement, type SignalMap } from '../core/nodes.js';
import type { Statement } from '../core/statements.js';
import { sameType, typeName } from '../core/types.js';
import type { RtlNetlist } from '../netlist.js';
import type { RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import { operandsOf, postOrder } from '../support/walk.js';
import { rebuild } from './expressions.js';

/** Rewrites a statement or cell in place, with other signals where it reads. */
export function replaceReads(netlist: RtlNetlist, node: Statement | Cell, read: SignalMap): void {
  if (isStatement(node)) netlist.replaceStatement(node, mapStatement(node, read));
  else netlist.replaceCell(node, mapCell(node, read));
}

/**
 * Replaces the uses of many signals at once. Replacements are taken as they are, even if they read replaced signals.
 * Each operator downstream is rebuilt once and each statement rewritten once, so passes gather their edits for one call.
 */
export function replaceUses(netlist: RtlNetlist, replacements: ReadonlyMap<RtlSignal, RtlSignal>): void {
  const nodes = new Set<Statement | Cell>();
  const downstream: RtlSignal[] = [];
  const computedFrom = (signal: RtlSignal): RtlSignal[] => {
    const results: RtlSignal[] = [];
    for (const reader of signal.readers ?? []) {
      if (reader.kind === 'operator') results.push(reader.result);
      else nodes.add(reader);
    }
    return results;
  };
  for (const [old, replacement] of replacements) {
    if (sameType(old.type, replacement.type)) continue;
    fail('type', `${old} is ${typeName(old.type)}, but its replacement is ${typeName(replacement.type)}`);
  }
  postOrder(replacements.keys(), computedFrom, (signal) => downstream.push(signal));

  const current = new Map(replacements);
  const read: SignalMap = (signal) => current.get(signal) ?? signal;
  for (const signal of downstream.toReversed()) {
    if (!signal.operator || replacements.has(signal)) continue;
    current.set(signal, netlist.own(rebuild(signal.operator, signal.operator.operands.map(read))));
  }
  for (const node of nodes) replaceReads(netlist, node, read);

  // The caller may still refer to the replaced signals and to their replacements, so those are not removed.
  const held = new Set([...replacements.keys(), ...current.values()]);
  for (const signal of downstream) {
    if (!signal.operator || signal.readers || held.has(signal)) continue;
    netlist.removeSignal(signal);
    signal.successor = current.get(signal);
  }
}

/**
 * A function that rebuilds expressions over other leaves, in any netlist. It remembers what it has built, so mapping
 * a whole netlist through it costs one visit of each operator. Signals in `given` are not looked into.
 */
export function expressionMapper(leaf: SignalMap, given: ReadonlyMap<RtlSignal, RtlSignal> = new Map()): SignalMap {
  const images = new Map(given);
  const seen = new Set(given.keys());
  const image: SignalMap = (signal) => images.get(signal) ?? signal;
  const build = (signal: RtlSignal): void => {
    const { operator } = signal;
    images.set(signal, operator ? rebuild(operator, operator.operands.map(image)) : leaf(signal));
  };
  return (signal) => {
    if (!seen.has(signal)) postOrder([signal], operandsOf, build, seen);
    return image(signal);
  };
}
