import { KnownBits } from '../../ir/logic/known-bits.js';
import type { RtlSignal } from '../../ir/signal.js';

/** What rewrite rules may ask about a signal that has been simplified. */
export class Facts extends KnownBits {
  constructor(private readonly uses: (signal: RtlSignal) => number) {
    super();
  }

  /** Whether rewriting its one reader makes the signal go away. */
  isUsedOnce(signal: RtlSignal): boolean {
    return this.uses(signal) <= 1;
  }
}
