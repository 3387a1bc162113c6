/**
 * How a proof reads `x` in the second design. The hardware may give any value there, so each `x` bit becomes a free
 * input, whose value the solver chooses. In the first design an `x` allows any value, and is kept in dual-rail form.
 */

import { and, type DualRail, dualRailConstant, dualRailResult, isZero, or } from '../../flat/dual-rail.js';
import { translator } from '../../flat/translate.js';
import type { SignalMap } from '../../ir/core/nodes.js';
import { not } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';

/** Makes a new free input that has the type of a signal. */
type NewInput = (like: RtlSignal) => RtlSignal;

/** The value, with a free bit in the place of each `x`. */
export function withFreeBits({ value, unknown }: DualRail, free: NewInput): RtlSignal {
  return isZero(unknown) ? value : or(and(value, not(unknown)), and(free(value), unknown));
}

/** Makes a function that rebuilds expressions in `netlist`, with free bits wherever an `x` arises. */
export function toFreeChoices(netlist: RtlNetlist, leaf: SignalMap, free: NewInput): SignalMap {
  return translator(
    (signal) =>
      signal.constant ? withFreeBits(dualRailConstant(netlist, signal.type, signal.constant), free) : leaf(signal),
    (operator, operands) => withFreeBits(dualRailResult(operator, operands), free),
  );
}
