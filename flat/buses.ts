/**
 * Turns the drivers and pulls of each bus into logic. A bit that floats, or whose drivers disagree, is `x` in a
 * four-state design and 0 in a two-state design.
 */

import { known, mask, unknownBits } from '../ir/core/bits.js';
import { uint } from '../ir/core/types.js';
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
} from '../ir/logic/expressions.js';
import type { RtlSignal } from '../ir/signal.js';

interface Bus {
  readonly wire: RtlSignal;
  /** Each as wide as the bus. */
  readonly drivers: { readonly value: RtlSignal; readonly enabled: RtlSignal }[];
  readonly pulled: { up: bigint; down: bigint };
}

interface Resolved {
  readonly value: RtlSignal;
  readonly floating: RtlSignal;
}

function resolveBus({ wire, drivers, pulled: { up, down } }: Bus, keepsUnknowns: boolean): Resolved {
  const none = constantLike(cast(wire, false), 0n);
  const any = (bits: (driver: Bus['drivers'][number]) => RtlSignal): RtlSignal =>
    combine('or', [none, ...drivers.map(bits)]);
  const released = (among: bigint): RtlSignal =>
    binary('and', not(any(({ enabled }) => enabled)), constantLike(none, among));
  const ones = any(({ value, enabled }) => binary('and', enabled, value));
  const zeros = drivers.length > 1 ? any(({ value, enabled }) => binary('and', enabled, not(value))) : none;
  const value = binary('or', binary('and', ones, not(zeros)), released(up & ~down));
  const floating = released(~(up | down));
  if (!keepsUnknowns) return { value, floating };
  const undecided = binary('or', binary('and', ones, zeros), released(~(up ^ down)));
  const unknown = constantNear(wire, none.type, unknownBits(none.width));
  return { value: binary('or', value, binary('and', undecided, unknown)), floating };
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

  /** The value of every wire that is part of a bus, and a 1 for each of its bits that floats. */
  resolve(keepsUnknowns: boolean): ({ readonly wire: RtlSignal } & Resolved)[] {
    const resolved = new Map(this.#buses.map((bus) => [bus, resolveBus(bus, keepsUnknowns)]));
    return [...this.#places].map(([wire, { bus, offset }]) => {
      const share = (bits = bus.wire): RtlSignal => slice(bits, offset, wire.width);
      const { value, floating } = resolved.get(bus) ?? {};
      return { wire, value: cast(share(value), wire.type.signed), floating: share(floating) };
    });
  }
}
