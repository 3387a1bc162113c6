/**
 * Updates the state of a design in rounds. In each round the logic first settles while all state stays fixed. Then
 * every element that was triggered computes its update. Only then do all updates take effect, like Verilog's
 * non-blocking assignments. `flat/rounds.ts` defines the same rounds for the other engine and the prover.
 */

import { failToSettle } from '../../flat/faults.js';
import { type Bits, oneBit, zeroBits } from '../../ir/core/bits.js';
import type { Edge, FlipFlop } from '../../ir/core/cells.js';
import type { Frame } from './frame.js';
import { choose, isZero, maybe } from './outcomes.js';
import { type Net, probesOf, type Schedule, sparePasses } from './schedule.js';

/** Reads settled values and hands its changes to {@link State.load} or {@link State.defer}. */
type Element = () => void;

/** One edge of one clock. */
export interface Trigger {
  /** Whether the edge is happening in this round. A change to or from `x` may be one. */
  fired: Bits;
  readonly elements: Element[];
}

function edgeBetween(before: Bits, after: Bits, edge: Edge): Bits {
  const [from, to] = edge === 'rising' ? [before, after] : [after, before];
  if (from.value || isZero(to) || (from.unknown && to.unknown)) return zeroBits;
  return from.unknown || to.unknown ? maybe : oneBit;
}

/** How many of the last rounds are searched for the signals of a loop that never settles. */
const reportedRounds = 100;

export class State {
  readonly #triggers = { rising: new Map<Net, Trigger>(), falling: new Map<Net, Trigger>() };
  #fired: Trigger[] = [];
  #due: Element[] = [];
  #loads: [Net, Bits][] = [];
  #deferred: (() => void)[] = [];
  /** Enough for a change to ripple through every bit of state. */
  #roundsAtMost = sparePasses;
  #poweredUp = false;

  constructor(readonly schedule: Schedule) {}

  trigger(clock: Net, edge: Edge): Trigger {
    const existing = this.#triggers[edge].get(clock);
    if (existing) return existing;
    const trigger: Trigger = { fired: zeroBits, elements: [] };
    let level = clock.value;
    this.schedule.watch([clock], () => {
      const fired = this.#poweredUp ? edgeBetween(level, clock.value, edge) : zeroBits;
      level = clock.value;
      if (isZero(fired)) return;
      trigger.fired = fired;
      this.#fired.push(trigger);
    });
    this.#triggers[edge].set(clock, trigger);
    this.#roundsAtMost += 2;
    return trigger;
  }

  /** Gives a net of state its value at the end of this round. */
  load(net: Net, value: Bits): void {
    if (value !== net.value) this.#loads.push([net, value]);
  }

  /** Makes any other change at the end of this round. */
  defer(change: () => void): void {
    this.#deferred.push(change);
  }

  addFlipFlop({ output, clocking: { clock, resets }, resetValues }: FlipFlop, frame: Frame): void {
    const register = frame.net(output);
    const next = frame.net(output.next);
    const trigger = this.trigger(frame.net(clock.signal), clock.edge);
    const lastFirst = resets
      .map((reset, at) => ({ ...reset, net: frame.net(reset.signal), to: resetValues[at] }))
      .reverse();
    const [asynchronous, synchronous] = [true, false].map((kind) => lastFirst.filter(({ async }) => async === kind));
    const reset = (by: typeof lastFirst, otherwise: Bits): Bits => {
      let value = otherwise;
      for (const { net, active, to } of by) {
        value = active === 'high' ? choose(net.value, to, value) : choose(net.value, value, to);
      }
      return value;
    };
    const element = (): void => {
      const clocked = choose(trigger.fired, reset(synchronous, next.value), register.value);
      this.load(register, reset(asynchronous, clocked));
    };
    register.value = output.defVal ?? register.value;
    trigger.elements.push(element);
    if (asynchronous.length === 0) return;
    this.#whenChanged(
      asynchronous.map(({ net }) => net),
      element,
    );
    this.#roundsAtMost += 2;
  }

  /** `held` follows `input` a round later. While the latch is closed, `input` is `held` itself. */
  addLatch(held: Net, input: Net): void {
    this.#whenChanged([input], () => this.load(held, input.value));
    this.#roundsAtMost += 2 * held.width;
  }

  /** Runs rounds until nothing changes. The first call is the power-up, in which no change is an edge. */
  step(): void {
    const oscillating = new Set<Net>();
    for (let round = 0; ; round++) {
      this.schedule.settle();
      if (this.#fired.length === 0 && this.#due.length === 0) break;
      const changed = this.#runRound();
      if (round > this.#roundsAtMost) for (const net of changed) oscillating.add(net);
      if (round > this.#roundsAtMost + reportedRounds) failToSettle(probesOf(oscillating));
    }
    this.#poweredUp = true;
  }

  /** Continues from values that were restored. As at power-up, a clock that has changed fires no edge. */
  resume(): void {
    this.#fired = [];
    this.#due = [];
    this.#poweredUp = false;
    this.schedule.wakeAll();
    this.step();
  }

  #whenChanged(nets: readonly Net[], element: Element): void {
    this.schedule.watch(nets, () => this.#due.push(element));
  }

  #runRound(): Net[] {
    for (const { elements } of this.#fired) for (const element of elements) element();
    for (const element of this.#due) element();
    const changed: Net[] = [];
    for (const [net, value] of this.#loads) if (this.schedule.update(net, value)) changed.push(net);
    for (const change of this.#deferred) change();
    for (const trigger of this.#fired) trigger.fired = zeroBits;
    this.#fired = [];
    this.#due = [];
    this.#loads = [];
    this.#deferred = [];
    return changed;
  }
}
