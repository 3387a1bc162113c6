/** Buses in two states: a bit that floats, or that drivers fight over, reads 0. */
import { known, mask } from '../../../ir/bits.js';
import {
  binary,
  cast,
  combine,
  concatenate,
  constantLike,
  constantNear,
  not,
  resize,
  slice,
} from '../../../ir/expressions.js';
import type { RtlSignal } from '../../../ir/signal.js';
import { uint } from '../../../ir/types.js';

interface Bus {
  readonly wire: RtlSignal;
  /** Each as wide as the bus. */
  readonly drivers: { readonly value: RtlSignal; readonly enabled: RtlSignal }[];
  readonly pulled: { up: bigint; down: bigint };
}

export class FlatBuses {
  readonly #places = new Map<RtlSignal, { readonly bus: Bus; readonly offset: number }>();
  readonly #buses: Bus[] = [];

  has(wire: RtlSignal): boolean {
    return this.#places.has(wire);
  }

  /** Makes a wire a bus of its own, unless it is part of one already. */
  declare(wire: RtlSignal): { readonly bus: Bus; readonly offset: number } {
    const place = this.#places.get(wire) ?? { bus: { wire, drivers: [], pulled: { up: 0n, down: 0n } }, offset: 0 };
    if (!this.has(wire)) this.#buses.push(place.bus);
    this.#places.set(wire, place);
    return place;
  }

  /** Makes a port stand for the bits of `outer` from `from` up. Join parents before their children. */
  join(port: RtlSignal, outer: RtlSignal, from: number): void {
    const { bus, offset } = this.declare(outer);
    this.#places.set(port, { bus, offset: offset + from });
  }

  pull(wire: RtlSignal, direction: 'up' | 'down'): void {
    const { bus, offset } = this.declare(wire);
    bus.pulled[direction] |= mask(wire.width) << BigInt(offset);
  }

  /** Drives the bits of a wire from `from` up, wherever `enabled`, which is as wide as `value`, has a 1. */
  drive(wire: RtlSignal, from: number, value: RtlSignal, enabled: RtlSignal): void {
    const { bus, offset } = this.declare(wire);
    const below = constantNear(wire, uint(offset + from), known(0n));
    const placed = (bits: RtlSignal): RtlSignal => resize(concatenate([bits, below]), bus.wire.width);
    bus.drivers.push({ value: placed(value), enabled: placed(enabled) });
  }

  /** The value of every wire that is part of a bus. */
  resolve(): [wire: RtlSignal, value: RtlSignal][] {
    const values = new Map<Bus, RtlSignal>();
    for (const bus of this.#buses) {
      const { wire, drivers, pulled } = bus;
      const none = constantLike(cast(wire, false), 0n);
      const any = (bits: (driver: Bus['drivers'][number]) => RtlSignal): RtlSignal =>
        combine('or', [none, ...drivers.map(bits)]);
      const ones = any(({ value, enabled }) => binary('and', enabled, value));
      const zeros = drivers.length > 1 ? any(({ value, enabled }) => binary('and', enabled, not(value))) : none;
      const weak = binary('and', not(any(({ enabled }) => enabled)), constantLike(none, pulled.up & ~pulled.down));
      values.set(bus, binary('or', binary('and', ones, not(zeros)), weak));
    }
    return [...this.#places].map(([wire, { bus, offset }]) => [
      wire,
      cast(slice(values.get(bus) ?? bus.wire, offset, wire.width), wire.type.signed),
    ]);
  }
}
