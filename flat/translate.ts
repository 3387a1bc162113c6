import type { Operator } from '../ir/core/operators.js';
import type { RtlSignal } from '../ir/signal.js';
import { operandsOf, postOrder } from '../ir/support/walk.js';

/**
 * Makes a function that translates expressions into another form. `leaf` translates a wire or a constant, and `operate`
 * translates an operator whose operands are done. Each wire and operator is translated once. A constant is translated
 * again for each use, because its `x` bits may have other values in each use.
 */
export function translator<T>(
  leaf: (signal: RtlSignal) => T,
  operate: (operator: Operator, operands: T[]) => T,
): (signal: RtlSignal) => T {
  const images = new Map<RtlSignal, T>();
  const seen = new Set<RtlSignal>();
  const image = (signal: RtlSignal): T => images.get(signal) ?? leaf(signal);
  const build = (signal: RtlSignal): void => {
    const { operator, constant } = signal;
    if (!constant) images.set(signal, operator ? operate(operator, operator.operands.map(image)) : leaf(signal));
  };
  return (signal) => {
    postOrder([signal], operandsOf, build, seen);
    return image(signal);
  };
}
