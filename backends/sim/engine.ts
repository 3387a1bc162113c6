import type { Bits } from '../../ir/bits.js';
import type { Assertion } from '../../ir/cells.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Probe, Scope } from './hierarchy.js';

/** A four-state value. A bit that floats is unknown too, which is how everything but a bus sees it. */
export interface Levels extends Bits {
  /** A 1 for each bit that is `z`. */
  readonly floating: bigint;
}

/** An assertion that did not hold. */
export interface Violation {
  readonly assertion: Assertion;
  readonly scope: Scope;
}

/**
 * What runs a design behind `Simulator`, which has checked all names and values. A new engine has settled the design
 * with every input at 0 and every `inout` released, and has seen no edge in doing so.
 */
export interface Engine {
  /** Changes ports of the top at one instant and settles the design. */
  set(changes: ReadonlyMap<RtlSignal, Levels>): Violation | undefined;
  /** Raises and lowers a clock input that is low, `cycles` times or until an assertion fails. */
  tick(clock: RtlSignal, cycles: number): { readonly completed: number; readonly violation?: Violation };
  read(probe: Probe): Levels;
}
