/**
 * Gives a net that has only a made-up name the name of a wire or output that copies it.
 *
 *     instance u (q: t); y = t    =>    instance u (q: y)
 */

import type { Cell } from '../../ir/core/cells.js';
import { isStatement, mapCell, mapStatement, type SignalMap } from '../../ir/core/nodes.js';
import type { Statement } from '../../ir/core/statements.js';
import { continuousAssignment } from '../../ir/core/statements.js';
import { replaceUses } from '../../ir/logic/substitute.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { definePass, type Pass } from '../pass.js';
import { isMereLabel, tidyUp } from './edits.js';

function isNameless(signal: RtlSignal): boolean {
  const { invented, register, pieceOf, fallback } = signal.declaration;
  return (
    !signal.operator &&
    !signal.constant &&
    invented &&
    !register &&
    !pieceOf &&
    !fallback &&
    !signal.bus &&
    signal.attributes.size === 0
  );
}

function run(netlist: RtlNetlist): boolean {
  const names = new Map<RtlSignal, RtlSignal>();
  let renamed = false;
  for (const wire of netlist.signals) {
    const copy = wire.declaration.invented || wire.nopVal ? undefined : continuousAssignment(wire);
    if (!copy || !isNameless(copy.value) || names.has(copy.value)) continue;
    const { value } = copy;
    if (value.isRegister()) {
      if (!isMereLabel(wire)) continue;
      const { name } = wire;
      wire.declaration.label = false;
      netlist.rename(wire, '', true);
      netlist.rename(value, name, false);
      renamed = true;
    } else if (value.writers && !continuousAssignment(value)) {
      netlist.removeStatement(copy);
      Object.assign(wire.declaration, { label: false, latch: value.latch, defVal: value.defVal });
      names.set(value, wire);
    }
  }
  const same: SignalMap = (signal) => signal;
  const named: SignalMap = (signal) => names.get(signal) ?? signal;
  const drivers = new Set<Statement | Cell>(
    [...names.keys()].flatMap((each) => each.drivers.filter((node) => node.kind !== 'operator')),
  );
  for (const driver of drivers) {
    if (isStatement(driver)) netlist.replaceStatement(driver, mapStatement(driver, same, named));
    else netlist.replaceCell(driver, mapCell(driver, same, named));
  }
  if (names.size === 0) return renamed;
  replaceUses(netlist, names);
  tidyUp(netlist);
  for (const nameless of names.keys()) netlist.removeSignal(nameless);
  return true;
}

export const nameNets: Pass = definePass({
  name: 'name-nets',
  description: 'Gives nets with made-up names the names of the wires and outputs that copy them',
  run,
});
