/**
 * Builds buses with tri-state drivers. A bit that can be `z` becomes part of a bus only where the `z` makes a
 * difference: on a port, at an instance, on a marked wire, or on a net with several drivers.
 */

import { uint } from '../../ir/core/types.js';
import { always } from '../../ir/logic/conditions.js';
import { cast, concatenate, knownValue, slice } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { appendTo } from '../../ir/support/collections.js';
import { failAt, spanAt } from '../../ir/support/diagnostics.js';
import type { SourceLocation } from '../../ir/support/location.js';
import { type Bit, floating, one, unknown, zero } from './bit.js';
import { Cell } from './cell.js';
import { type Choice, choiceAt, choosers, chosenBit, overChoices } from './choices.js';
import type { Names } from './names.js';
import type { Module, Net } from './parse.js';
import type { Drive, Driver, Wiring } from './wiring.js';

export interface Place {
  readonly target: RtlSignal;
  readonly offset: number;
}

/** Marks the logic that can give `z`: tri-state buffers, and multiplexers that have `z` or such logic as an input. */
export function markSwitched(wiring: Wiring): void {
  const candidates = wiring.drivers.filter(({ logic }) => logic && choosers.has(logic.cell.type));
  const inputsOf = ({ logic }: Driver): (readonly Bit[])[] => [logic?.cell.ports.A ?? [], logic?.cell.ports.B ?? []];
  const isBuffer = ({ logic }: Driver): boolean => logic?.cell.type === '$tribuf' || logic?.cell.type === '$_TBUF_';
  const switched = new Set(
    candidates.filter((each) => isBuffer(each) || inputsOf(each).some((bits) => bits.includes(floating))),
  );
  if (switched.size === 0) return;
  const readers = new Map<Driver | undefined, Driver[]>();
  for (const reader of candidates) {
    const sources = inputsOf(reader).flatMap((bits) => bits.filter((bit) => !wiring.shared.has(bit)));
    for (const source of new Set(sources.map((bit) => wiring.driverOf(bit)))) appendTo(readers, source, reader);
  }
  for (const driver of switched) {
    driver.strength = 'switched';
    for (const reader of readers.get(driver) ?? []) switched.add(reader);
  }
}

/** Neighbouring bits that one enable switches. */
interface Lane {
  readonly offset: number;
  readonly values: RtlSignal[];
  readonly enable: RtlSignal;
  readonly location: SourceLocation | undefined;
}

export class Buses {
  /** The drivers of each bit that is read from its bus. */
  readonly #drives = new Map<Bit, readonly Drive[]>();
  readonly #places = new Map<Bit, Place>();
  readonly #wires = new Map<RtlSignal, readonly Bit[]>();

  constructor(
    private readonly module: Module,
    private readonly wiring: Wiring,
    private readonly names: Names,
  ) {}

  /** Finds the bits of buses. `leaving` are vectors that go into instances, where a `z` stays a `z`. */
  plan(leaving: readonly (readonly Bit[])[]): void {
    const { wiring } = this;
    for (const [bit, drives] of wiring.shared) {
      const direct = drives.some(({ driver }) => driver.strength === 'always');
      if (!direct || drives.some(({ driver }) => driver.strength === 'switched')) this.#drives.set(bit, drives);
    }
    const outputs = this.module.nets.filter((net) => net.direction === 'output').map((net) => net.bits);
    const joined = wiring.drivers.filter(({ strength }) => strength === 'joined').map(({ bits }) => bits);
    for (const bits of outputs.concat(joined, leaving)) {
      for (const bit of bits) {
        const strength = wiring.driverOf(bit)?.strength ?? 'always';
        if (strength !== 'always' && !wiring.shared.has(bit)) this.#drives.set(bit, wiring.drivesOf(bit));
      }
    }
  }

  /** Whether the bit's names belong to a bus rather than to one of its drivers. */
  has(bit: Bit): boolean {
    return this.#drives.has(bit);
  }

  /** Whether a bit of a bus is always driven, with a value that is read from elsewhere. */
  isCopy(bit: Bit, target: RtlSignal, offset: number): boolean {
    return bit !== floating && !this.#isReadAt(bit, target, offset) && !this.#isRepeatable(bit);
  }

  /** Makes buses of the ports that need it. */
  declarePorts(): void {
    const needsBus = (bit: Bit): boolean =>
      bit === floating || this.#isRepeatable(bit) || (this.#drives.has(bit) && !this.#places.has(bit));
    for (const net of this.module.nets) if (net.direction === 'inout') this.#declareInout(net);
    for (const net of this.module.nets) {
      if (net.direction === 'output' && net.bits.some(needsBus)) this.#carry(this.names.claimPort(net), net.bits);
    }
  }

  /** Where the bits of an instance's bus port lie, unless they are scattered over several buses. */
  placeFor(bits: readonly Bit[]): Place | undefined {
    const nets = bits.filter((bit) => bit >= 0);
    if (new Set(nets).size < nets.length) return undefined;
    if (nets.every((bit) => !this.#places.has(bit))) {
      const run = this.#drives.has(bits[0]) ? this.#runAround(bits[0]) : bits;
      const start = run.indexOf(bits[0]);
      const isInRun = bits.every((bit, index) => bit === run[start + index]);
      const carried = isInRun ? run : bits;
      const offset = isInRun ? start : 0;
      const type = uint(carried.length);
      // A port that something else drives is read from that driver, so it cannot be the bus.
      const wire = carried.every((bit) => this.has(bit))
        ? this.names.wireFor(carried, type)
        : this.wiring.netlist.addWire(type);
      return { target: this.#carry(wire, carried), offset };
    }
    const first = this.#places.get(bits[0]);
    const carried = first && this.#wires.get(first.target);
    return carried && bits.every((bit, index) => carried[first.offset + index] === bit) ? first : undefined;
  }

  /** Declares the remaining buses. From here on, whatever reads one of their bits reads the bus. */
  declare(): void {
    for (const bit of this.#drives.keys()) {
      if (this.#places.has(bit)) continue;
      const run = this.#runAround(bit);
      this.#carry(this.names.wireFor(run, uint(run.length)), run);
    }
    for (const [target, bits] of this.#wires) {
      const own = bits.map((bit, offset) => (this.#isReadAt(bit, target, offset) ? bit : unknown));
      this.wiring.bind(own, target);
    }
  }

  connect(): void {
    const { wiring } = this;
    const choiceOf = (bit: Bit): Choice | undefined => {
      const drives = this.#drives.get(bit) ?? wiring.drivesOf(bit);
      return drives.length === 1 && drives[0].driver.strength === 'switched' ? choiceAt(drives[0]) : undefined;
    };
    const join = (selects: readonly Bit[], values: readonly RtlSignal[]): RtlSignal =>
      chosenBit(wiring, selects, values);
    const enableOf = overChoices(choiceOf, (bit) => wiring.readBit(bit === floating ? zero : one), join);
    for (const [target, bits] of this.#wires) {
      const lanes: Lane[] = [];
      const open = new Map<RtlSignal, Lane>();
      const add = (offset: number, value: RtlSignal, enable: RtlSignal, location?: SourceLocation): void => {
        const lane = open.get(enable);
        if (lane && lane.offset + lane.values.length === offset) lane.values.push(value);
        else if (knownValue(enable) !== 0n)
          open.set(enable, lanes[lanes.push({ offset, values: [value], enable, location }) - 1]);
      };
      const on = wiring.netlist.own(always());
      for (const [offset, bit] of bits.entries()) {
        if (this.isCopy(bit, target, offset)) {
          add(offset, wiring.readBit(bit), on, target.location);
          continue;
        }
        for (const drive of this.#drives.get(bit) ?? []) {
          const { driver } = drive;
          if (driver.strength === 'joined') continue;
          const location = driver.owner instanceof Cell ? driver.owner.location : undefined;
          const choice = driver.strength === 'switched' ? choiceAt(drive) : undefined;
          const enable = choice ? join(choice.selects, choice.values.map(enableOf)) : on;
          add(offset, slice(wiring.signalOf(driver), drive.offset, 1), enable, location);
        }
      }
      for (const { offset, values, enable, location } of lanes) {
        const value = cast(concatenate(values.reverse()), values.length === target.width && target.type.signed);
        wiring.netlist.addCell({ kind: 'tristate', target, offset, value, enable, location });
      }
    }
  }

  #runAround(bit: Bit): Bit[] {
    return this.names.runAround([bit], 0, 1, (each) => this.#drives.has(each) && !this.#places.has(each));
  }

  /**
   * Whether all drivers of a bus bit are logic of this module. A second port can then get copies of them, and float
   * too.
   */
  #isRepeatable(bit: Bit): boolean {
    return this.#drives.get(bit)?.every(({ driver }) => driver.strength !== 'joined') ?? false;
  }

  #isReadAt(bit: Bit, target: RtlSignal, offset: number): boolean {
    const place = this.#places.get(bit);
    return this.#drives.has(bit) && place?.target === target && place.offset === offset;
  }

  #carry(target: RtlSignal, bits: readonly Bit[]): RtlSignal {
    target.declaration.bus = true;
    this.#wires.set(target, bits);
    for (const [offset, bit] of bits.entries()) {
      if (bit >= 0 && !this.#places.has(bit)) this.#places.set(bit, { target, offset });
    }
    return target;
  }

  #declareInout(net: Net): void {
    const target = this.#carry(this.names.claimPort(net), net.bits);
    const shorted = net.bits.find((bit, offset) => this.#drives.has(bit) && !this.#isReadAt(bit, target, offset));
    if (shorted === undefined) return;
    const message = `the inout ports ${this.#places.get(shorted)?.target} and ${target} share a net`;
    failAt(
      spanAt(target.location),
      'unsupported',
      message,
      'join them in the module above, or put a buffer between them',
    );
  }
}
