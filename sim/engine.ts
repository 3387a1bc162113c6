/** The interface between `Simulator` and its engines: the interpreter and the wasm engine. */

import type { Probe, Scope, Violation } from '../flat/hierarchy.js';
import type { Bits } from '../ir/core/bits.js';
import type { Memory } from '../ir/memory.js';
import type { RtlSignal } from '../ir/signal.js';

/** A four-state value. A bit that floats is also marked as unknown, because everything but a bus reads `z` as `x`. */
export interface Levels extends Bits {
  /** A 1 for each bit that is `z`. */
  readonly floating: bigint;
}

export interface EngineOptions {
  /** For a two-state engine: state without a power-up value starts with random bits from this seed, and not at 0. */
  readonly seed?: number;
}

/** Reports, by index, each of some signals that has changed since the last call; at the first call, all of them. */
export type Monitor = (report: (index: number, levels: Levels) => void) => void;

/**
 * Runs a design for `Simulator`, which has already checked all names and values. A new engine has settled the design
 * with every input at 0 and every `inout` released. No clock edge fires during that power-up.
 */
export interface Engine {
  /** Changes inputs of the top and outputs of black boxes at one instant, and settles the design. */
  set(changes: Iterable<readonly [Probe, Levels]>): Violation | undefined;
  /** A function that raises and lowers a clock input that is low, `cycles` times or until an assertion fails. */
  ticker(
    clock: RtlSignal,
  ): (cycles: number) => { readonly completed: number; readonly violation: Violation } | undefined;
  read(probe: Probe): Levels;
  /** A quick `read` for a signal of at most 32 bits, as an unsigned number. It gives `NaN` if a bit is unknown. */
  numberReader(probe: Probe): () => number;
  /** A quick `set` for a signal of at most 32 bits, from an unsigned number that fits. */
  numberWriter(probe: Probe): (value: number) => Violation | undefined;
  monitor(probes: readonly Probe[]): Monitor;
  readWord(scope: Scope, memory: Memory, address: number): Bits;
  /** Changes words that are in range, and settles the design. */
  writeWords(
    scope: Scope,
    memory: Memory,
    words: Iterable<readonly [address: number, word: Bits]>,
  ): Violation | undefined;
  /** Keeps the whole state, and returns a function that goes back to it. */
  save(): () => void;
}
