/**
 * Computes the value of wires that can float. A bus port and the bits that it connects to outside its module form one
 * bus.
 */

import { type Bits, mask, sliceBits } from '../../ir/core/bits.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Net, Schedule } from './schedule.js';

interface Driver {
  readonly offset: bigint;
  readonly value: Net;
  /** One bit for each bit of the value. */
  readonly enabled: () => Bits;
}

/** The outermost wire of a bus, with all that drives it at any depth. */
class Bus {
  readonly drivers: Driver[] = [];
  readonly inputs: Net[] = [];
  readonly pulled = { up: 0n, down: 0n };
  floating = 0n;

  constructor(readonly net: Net) {}

  resolve(): Bits {
    let mayBeZero = 0n;
    let mayBeOne = 0n;
    let driven = 0n;
    for (const driver of this.drivers) {
      const { value, unknown } = driver.value.value;
      const enabled = driver.enabled();
      const mayDrive = enabled.value | enabled.unknown;
      mayBeZero |= (mayDrive & ~value) << driver.offset;
      mayBeOne |= (mayDrive & (value | unknown)) << driver.offset;
      driven |= enabled.value << driver.offset;
    }
    const { up, down } = this.pulled;
    const mayFloat = mask(this.net.width) & ~(driven | up | down);
    this.floating = mayFloat & ~(mayBeZero | mayBeOne);
    mayBeZero |= down & ~driven;
    mayBeOne |= up & ~driven;
    const unknown = (mayBeZero & mayBeOne) | mayFloat;
    return { value: mayBeOne & ~unknown, unknown };
  }
}

export class Buses {
  readonly #places = new Map<Net, { readonly bus: Bus; readonly offset: number }>();
  readonly #buses: Bus[] = [];

  constructor(readonly schedule: Schedule) {}

  has(net: Net): boolean {
    return this.#places.has(net);
  }

  /** Makes a net a bus of its own, unless it is part of one already. */
  declare(net: Net): { readonly bus: Bus; readonly offset: number } {
    const existing = this.#places.get(net);
    if (existing) return existing;
    const place = { bus: new Bus(net), offset: 0 };
    this.#buses.push(place.bus);
    this.#places.set(net, place);
    return place;
  }

  /** Makes the net of a port stand for the bits of `outer` from `from` up. Join parents before their children. */
  join(port: Net, outer: Net, from: number): void {
    const { bus, offset } = this.declare(outer);
    this.#places.set(port, { bus, offset: offset + from });
    this.schedule.compute(port, [outer], () => sliceBits(outer.value, from, port.width));
  }

  pull(net: Net, direction: NonNullable<RtlSignal['pull']>): void {
    const { bus, offset } = this.declare(net);
    bus.pulled[direction] |= mask(net.width) << BigInt(offset);
  }

  /** Drives the bits of `net` from `from` up. `enable` has one bit for them all, or one for each. */
  drive(net: Net, from: number, value: Net, enable: Net): void {
    const { bus, offset } = this.declare(net);
    const spread = enable.width === value.width ? 1n : mask(value.width);
    const enabled = (): Bits => ({ value: enable.value.value * spread, unknown: enable.value.unknown * spread });
    bus.drivers.push({ offset: BigInt(offset + from), value, enabled });
    bus.inputs.push(value, enable);
  }

  /** Call it once every driver is known. */
  finish(): void {
    for (const bus of this.#buses) this.schedule.compute(bus.net, bus.inputs, () => bus.resolve());
  }

  /** A 1 for each bit of a net that is `z`. */
  floating(net: Net): bigint {
    const place = this.#places.get(net);
    return place ? (place.bus.floating >> BigInt(place.offset)) & mask(net.width) : 0n;
  }
}
