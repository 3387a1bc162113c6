/** Reports registers that are read but never assigned, and have no power-up or reset value. They stay `x` for ever. */

import { bitRange } from '../../ir/core/bits.js';
import { isKept } from '../../ir/core/declaration.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { groupBy } from '../../ir/support/collections.js';
import { spanAt } from '../../ir/support/diagnostics.js';
import { definePass, type PassContext } from '../pass.js';

function neverGetsValue(signal: RtlSignal): boolean {
  if (!signal.isRegister() || signal.width === 0 || signal.defVal) return false;
  const { next, flipFlop, drivers } = signal;
  return !next.writers && next.nopVal === signal && drivers.length === 1 && flipFlop?.clocking.resets.length === 0;
}

function nameOf(register: RtlSignal): string {
  const { pieceOf } = register.declaration;
  return pieceOf ? `\`${pieceOf.name}${bitRange(pieceOf.offset, register.width)}\`` : register.toString();
}

function run(netlist: RtlNetlist, context: PassContext): boolean {
  const registers = netlist.signals
    .filter(neverGetsValue)
    .filter(({ direction, readers, attributes }) => direction || readers || isKept(attributes));
  // The fields and elements of one declaration make one finding.
  for (const [register, ...others] of groupBy(registers, (each) => each.declaration.leafOf ?? each)) {
    const more = others.length > 0 ? `, nor ${others.length} more of \`${register.declaration.leafOf}\`` : '';
    context.report({
      code: 'undriven',
      defaultLevel: 'warn',
      subjects: [register],
      message: `nothing assigns the register ${nameOf(register)}${more}, so its value is always unknown`,
      spans: spanAt(register.location, 'declared here'),
      help: 'assign it, or give it a `defVal` if it is meant to be constant',
      verilogHelp: 'assign it, or give it a value in its declaration if it is meant to be constant',
    });
  }
  return false;
}

/** Runs once vectors are cut into pieces and unused logic is gone, so that it judges only the bits that are used. */
export const checkUnassigned = definePass({
  name: 'check-unassigned',
  description: 'Reports registers that are read and never get a value',
  run,
});
