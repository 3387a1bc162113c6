/** Finds the enable of a register or latch in the muxes that feed it. */
import type { SignalMap } from '../../ir/core/nodes.js';
import { always, chooseBit } from '../../ir/logic/conditions.js';
import { not, select } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { postOrder } from '../../ir/support/walk.js';

/** A value that is loaded while `enable` is 1. Without an enable it is always loaded. */
export interface Load {
  readonly enable?: RtlSignal;
  readonly data: RtlSignal;
}

/**
 * Removes the paths that hold the old value from a mux tree, and returns them as an enable. One bit of logic then
 * replaces muxes of the full width.
 */
export function splitEnable(value: RtlSignal, held: RtlSignal, known: SignalMap): Load {
  const loads = new Map<RtlSignal, Load>();
  const armsOf = (signal: RtlSignal): readonly RtlSignal[] =>
    signal.operator?.op === 'mux' ? signal.operator.operands.slice(1) : [];
  const loadOf = (signal: RtlSignal): Load => loads.get(signal) ?? { data: signal };
  loads.set(held, { enable: not(always()), data: held });
  postOrder([value], armsOf, (signal) => {
    const [one, zero] = armsOf(signal).map(loadOf);
    if (!signal.operator || !(one?.enable ?? zero?.enable)) return;
    const condition = known(signal.operator.operands[0]);
    const data =
      one.data === held || one.data === zero.data
        ? zero.data
        : zero.data === held
          ? one.data
          : select(condition, one.data, zero.data);
    loads.set(signal, { enable: chooseBit(condition, one.enable ?? always(), zero.enable ?? always()), data });
  });
  return loadOf(value);
}
