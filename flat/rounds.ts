/**
 * Defines a clock round as expressions, for the wasm engine and the prover. The interpreter has its own copy of these
 * rules, so that it stays an independent reference.
 *
 * A change of the inputs takes one or more rounds. In each round the logic settles while all state stays fixed. Then
 * all of the following happen at once, from the settled values:
 *
 * - A clock edge fires if the clock has changed in that direction since the previous round. It loads its registers.
 * - An active asynchronous reset overrides the clock.
 * - Each latch takes its next value.
 * - The level of each clock and asynchronous reset is sampled, for the next round to compare with.
 *
 * Rounds repeat while an update is pending. The rounds before the design first settles are the power-up, in which no
 * edge fires.
 */

import type { Clock } from '../ir/core/cells.js';
import { bitType } from '../ir/core/types.js';
import { both, either, inverse } from '../ir/logic/conditions.js';
import { combine, compare, select } from '../ir/logic/expressions.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';

/** At the end of a round, the state wire `target` takes `value`. */
export interface Update {
  readonly target: RtlSignal;
  readonly value: RtlSignal;
}

/** A reset that gives a register `value` while `active` is 1. */
export interface ResetRule {
  readonly active: RtlSignal;
  readonly value: RtlSignal;
}

/** The state that rounds add to a design: the power-up flag, and the previous levels of clocks and resets. */
export class Rounds {
  /** A state wire that starts at 0 and becomes 1 when power-up ends. See {@link poweredAfter}. */
  readonly powered: RtlSignal;
  readonly #netlist: RtlNetlist;
  readonly #addState: (sample: Update) => void;
  /** By the bit that is sampled. */
  readonly #samples = new Map<RtlSignal, Update>();

  /** `addState` is called once for each new sample. The caller must start it at 0 and update it in every round. */
  constructor(netlist: RtlNetlist, addState: (sample: Update) => void) {
    this.#netlist = netlist;
    this.#addState = addState;
    this.powered = netlist.addWire(bitType);
  }

  /** The updates of all samples that have been made so far. */
  get samples(): Update[] {
    return [...this.#samples.values()];
  }

  /** A state wire that holds the level which a bit had when it was last sampled. */
  sampled(bit: RtlSignal): RtlSignal {
    return this.#sampleOf(bit).target;
  }

  /** 1 in a round in which the edge happens. */
  fires({ signal, edge }: Clock): RtlSignal {
    const before = this.sampled(signal);
    const [low, high] = edge === 'rising' ? [before, signal] : [signal, before];
    return both(this.powered, both(inverse(low), high));
  }

  /** 1 in a round in which any of the bits differs from its sample. */
  changed(bits: readonly RtlSignal[]): RtlSignal {
    return this.#netlist.own(anyPending(bits.map((bit) => this.#sampleOf(bit))));
  }

  #sampleOf(bit: RtlSignal): Update {
    const existing = this.#samples.get(bit);
    if (existing) return existing;
    const sample = { target: this.#netlist.addWire(bitType), value: bit };
    this.#samples.set(bit, sample);
    this.#addState(sample);
    return sample;
  }
}

/** The value of the first active reset in the list, or `otherwise` if none is active. */
export function withResets(resets: readonly ResetRule[], otherwise: RtlSignal): RtlSignal {
  return resets.reduceRight((rest, { active, value }) => select(active, value, rest), otherwise);
}

/** 1 if any of the updates would change its target. A latch or a sample is pending in that case. */
export function anyPending(updates: readonly Update[]): RtlSignal {
  return combine(
    'or',
    updates.map(({ target, value }) => compare('ne', target, value)),
  );
}

/** The next value of {@link Rounds.powered}. Power-up ends with the first round in which nothing is pending. */
export function poweredAfter(powered: RtlSignal, pending: RtlSignal): RtlSignal {
  return either(powered, inverse(pending));
}
