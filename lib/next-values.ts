/** The next value of a counter or a shift register. */
import { concat } from '../ir/builder/operands.js';
import { mux } from '../ir/language/declare.js';
import type { RtlSignal } from '../ir/signal.js';

/** The number after `index`, wrapping to 0 at `count`. If `count` fills the type, the addition wraps by itself. */
export function following(index: RtlSignal, count: number): RtlSignal {
  return count === 2 ** index.width ? index.add(1) : mux(index.eq(count - 1), 0, index.add(1));
}

/** `word` moved by one place, with `entering` in the place that comes free. */
export function shifted(word: RtlSignal, direction: 'left' | 'right', entering: RtlSignal<1>): RtlSignal {
  const kept = word.width - 1;
  return direction === 'left' ? concat(word.part(0, kept), entering) : concat(entering, word.part(1, kept));
}
