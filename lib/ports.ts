/** Ports that many parts share. */

import { bitType } from '../ir/core/types.js';
import { bundle, flip, input, output } from '../ir/language/ports.js';
import type { Shape } from '../ir/language/shapes.js';

export const clk = input(bitType, { doc: 'Acts on its rising edge.' });
export const rst = input(bitType, { doc: 'Synchronous reset, active high.' });

/** The ports of a `stream`, with text on each. */
function describedStream<S extends Shape>(shape: S, valid: string, ready: string, data: string) {
  return bundle({
    valid: output(bitType, { doc: valid }),
    ready: input(bitType, { doc: ready }),
    data: output<S>(shape, { doc: data }),
  });
}

export function sinkOf<S extends Shape>(shape: S) {
  return flip(describedStream(shape, 'An item is offered.', 'An offered item is taken on this edge.', 'The item.'));
}

export function sourceOf<S extends Shape>(shape: S) {
  return describedStream(shape, 'An item waits.', 'A waiting item leaves on this edge.', 'The item, while valid.');
}
