/**
 * Removes each constant `x` from conditions. A condition can go into both the enable and the data of a flip-flop, or into
 * several select lines of a `$pmux`. A tool that reads the netlist may choose a different value for the `x` in each place,
 * and the result would be a value that no branch had chosen.
 */
import type { SignalMap } from '../../ir/core/nodes.js';
import { continuousAssignment } from '../../ir/core/statements.js';
import { rebuild, settled } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { operandsOf, postOrder } from '../../ir/support/walk.js';

function inputsOf(signal: RtlSignal): readonly RtlSignal[] {
  const value = continuousAssignment(signal)?.value;
  return value ? [value] : operandsOf(signal);
}

/** A function that gives a signal with 0 for each constant `x` behind it, or the signal itself if there is none. */
export function withoutConstantX(): SignalMap {
  const changed = new Map<RtlSignal, RtlSignal>();
  const seen = new Set<RtlSignal>();
  const imageOf: SignalMap = (signal) => changed.get(signal) ?? settled(signal);
  const visit = (signal: RtlSignal): void => {
    const inputs = inputsOf(signal);
    if (inputs.every((input) => imageOf(input) === input)) return;
    changed.set(signal, signal.operator ? rebuild(signal.operator, inputs.map(imageOf)) : imageOf(inputs[0]));
  };
  return (signal) => {
    postOrder([signal], inputsOf, visit, seen);
    return imageOf(signal);
  };
}
