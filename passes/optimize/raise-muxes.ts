/**
 * Turns the mux trees of an imported netlist back into `if` and `switch` statements, shared between their targets.
 *
 *     a.next = rst ? 0 : en ? d : a;            if (rst) { a.next = 0; b.next = 0; }
 *     b.next = rst ? 0 : en ? a : b;      =>    else if (en) { a.next = d; b.next = a; }
 */

import { clockingKey } from '../../ir/core/cells.js';
import { isKept } from '../../ir/core/declaration.js';
import { type Assignment, assignment, continuousAssignment, type Statement } from '../../ir/core/statements.js';
import { isActive } from '../../ir/logic/conditions.js';
import { select } from '../../ir/logic/expressions.js';
import { expressionMapper } from '../../ir/logic/substitute.js';
import { countUses } from '../../ir/logic/uses.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { operandsOf } from '../../ir/support/walk.js';
import { definePass, type Pass } from '../pass.js';
import { rewriteReads, tidyUp } from './edits.js';
import { Decisions } from './raise/decisions.js';
import { recoveringMuxes } from './raise/recovery.js';
import { tidy } from './raise/tidy.js';
import { weave } from './raise/weave.js';

const isMux = (signal: RtlSignal): boolean => signal.operator?.op === 'mux';

/** Synchronous resets become muxes, so that registers with and without one can share the statements below it. */
function unfold(netlist: RtlNetlist): boolean {
  let changed = false;
  for (const cell of netlist.cells) {
    if (cell.kind !== 'flipflop' || cell.clocking.resets.every(({ async }) => async)) continue;
    const { output, clocking, resetValues } = cell;
    const load = output.next.endpoints.length === 1 && continuousAssignment(output.next);
    if (!load) continue;
    const value = clocking.resets.reduceRight((rest, reset, index) => {
      const constant = netlist.constantOf(output.type, resetValues[index]);
      return reset.async ? rest : select(isActive(reset), constant, rest);
    }, load.value);
    const resets = clocking.resets.filter(({ async }) => async);
    netlist.replaceStatement(load, assignment(output.next, value, load.location));
    netlist.replaceCell(cell, {
      ...cell,
      clocking: { ...clocking, resets },
      resetValues: resetValues.slice(0, resets.length),
    });
    changed = true;
  }
  return changed;
}

/** Whether a wire with this value reads better as statements than as one `?:`. */
function isTree(value: RtlSignal, uses: Uint32Array): boolean {
  return isMux(value) && operandsOf(value).some((arm, index) => index > 0 && isMux(arm) && uses[arm.id] === 1);
}

/** Chooses the wires to raise. All that read the value of such a wire read the wire from then on. */
function isolateTrees(netlist: RtlNetlist): Set<RtlSignal> {
  const uses = countUses(netlist);
  const recovering = recoveringMuxes(netlist);
  const wires = new Set<RtlSignal>();
  const holders = new Map<RtlSignal, RtlSignal>();
  for (const wire of netlist.signals) {
    const value = wire.register ? undefined : continuousAssignment(wire)?.value;
    if (!value || !(isTree(value, uses) || recovering.has(value))) continue;
    wires.add(wire);
    // A wire that is marked to stay gets no further readers, unless a register needs the `if` to leave `x`.
    if (uses[value.id] === 1 || (isKept(wire.attributes) && !recovering.has(value))) continue;
    if (!holders.has(value) || (holders.get(value)?.direction && !wire.direction)) holders.set(value, wire);
  }
  if (holders.size === 0) return wires;
  const read = expressionMapper((leaf) => leaf, holders);
  const values = [...holders].map(([mux, wire]) => {
    const [condition, whenOne, whenZero] = (mux.operator?.operands ?? []).map(read);
    return [wire, select(condition, whenOne, whenZero)] as const;
  });
  const old = values.map(([wire]) => continuousAssignment(wire));
  for (const statement of old) if (statement) netlist.removeStatement(statement);
  rewriteReads(netlist, read);
  for (const [index, [wire, value]] of values.entries())
    netlist.addStatement(assignment(wire, value, old[index]?.location));
  tidyUp(netlist);
  return wires;
}

function raise(netlist: RtlNetlist): boolean {
  const wires = isolateTrees(netlist);
  const uses = countUses(netlist);
  const groups = new Map<string, [Assignment, readonly Statement[]][]>();
  for (const target of netlist.signals) {
    const statement = continuousAssignment(target);
    if (!statement || !isMux(statement.value) || uses[statement.value.id] > 1) continue;
    const { register } = target;
    if (!register && !wires.has(target)) continue;
    const held = register && target.nopVal === register ? register : undefined;
    const body = new Decisions(target, ({ id }) => uses[id], statement.location).body(statement.value, held);
    target.declaration.label = false;
    appendTo(groups, register ? clockingKey(register.flipFlop.clocking) : '', [statement, body]);
  }
  for (const group of groups.values()) {
    for (const [statement] of group) netlist.removeStatement(statement);
    for (const statement of tidy(weave(group.map(([, body]) => body)))) netlist.addStatement(statement);
  }
  if (groups.size > 0) tidyUp(netlist);
  return groups.size > 0;
}

export const raiseMuxes: Pass = definePass({
  name: 'raise-muxes',
  description: 'Turns the mux trees of an imported netlist into `if` and `switch` statements',
  run: (netlist) => netlist.needsRaising && raise(netlist),
});

export const unfoldResets: Pass = definePass({
  name: 'unfold-resets',
  description: 'Turns the synchronous resets of an imported netlist into muxes, to be raised with the rest',
  run: (netlist) => netlist.needsRaising && unfold(netlist),
});
