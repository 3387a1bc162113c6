/**
 * Finds the muxes that must become `if` statements again, so that a register can leave its power-up `x` in simulation.
 */
import { isKept } from '../../../ir/core/declaration.js';
import { continuousAssignment } from '../../../ir/core/statements.js';
import type { RtlNetlist } from '../../../ir/netlist.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { operandsOf } from '../../../ir/support/walk.js';

/** The logic of one register is followed this far, which keeps the search linear. */
const searchedAtMost = 48;

function nearby(root: RtlSignal): Set<RtlSignal> {
  const found = new Set([root]);
  for (const signal of found) {
    // Readers do not use the value of a marked wire directly, as they do that of other wires.
    const kept = isKept(signal.attributes) ? continuousAssignment(signal)?.value : undefined;
    const operands = kept ? [kept] : operandsOf(signal);
    if (found.size + operands.length <= searchedAtMost) for (const operand of operands) found.add(operand);
  }
  return found;
}

/**
 * The muxes by which a register with no power-up value and no reset chooses its own next value. In a simulation of the
 * source, the register gets a known value because an `if` on `x` takes its `else`. A mux would keep the `x`, so even
 * the smallest of these must become an `if` again.
 */
export function recoveringMuxes(netlist: RtlNetlist): Set<RtlSignal> {
  const muxes = new Set<RtlSignal>();
  for (const cell of netlist.cells) {
    if (cell.kind !== 'flipflop' || cell.output.defVal || cell.resetValues.length > 0) continue;
    const value = continuousAssignment(cell.output.next)?.value;
    const cone = value && nearby(value);
    if (!cone?.has(cell.output)) continue;
    for (const signal of cone) {
      if (signal.operator?.op === 'mux' && nearby(signal.operator.operands[0]).has(cell.output)) muxes.add(signal);
    }
  }
  return muxes;
}
