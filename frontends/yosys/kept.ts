/**
 * Keeps the nets and logic cells that have a mark, which is an attribute such as `keep`. A marked net becomes a wire
 * between its driver and all its readers. The name of any other net is only a label: its readers use the value
 * directly.
 */
import { marksIn } from '../../ir/core/declaration.js';
import { assignment } from '../../ir/core/statements.js';
import { uint } from '../../ir/core/types.js';
import { cast, concatenate, slice } from '../../ir/logic/expressions.js';
import type { RtlSignal } from '../../ir/signal.js';
import { type Bit, runsOf, unknown, within } from './bit.js';
import { Cell } from './cell.js';
import type { Names } from './names.js';
import type { Net } from './parse.js';
import { attributesFrom, isMarked } from './values.js';
import type { Drive, Wiring } from './wiring.js';

interface KeptWire {
  readonly wire: RtlSignal;
  readonly bits: readonly Bit[];
  /** The driver of each bit before this wire took its place. Nothing for a bit whose readers do not use this wire. */
  readonly drives: readonly (Drive | undefined)[];
}

export class KeptWires {
  readonly #wires: KeptWire[] = [];

  constructor(
    private readonly wiring: Wiring,
    private readonly names: Names,
  ) {}

  /** Comes after all else is declared, since registers, buses and the outputs of instances carry their marks themselves. */
  declare(): void {
    const { wiring, names } = this;
    const cells = wiring.drivers.flatMap(({ logic, bits }) =>
      logic && isMarked(logic.cell) ? [{ cell: logic.cell, bits, taken: this.#takeable(bits) }] : [],
    );
    // Several marked names for one bit form a chain, since the netlist does not say which of them a reader named.
    const placeOf = (net: Net): number =>
      net.direction ? Number.MAX_SAFE_INTEGER : (names.locationOf(net)?.line ?? 0);
    const nets = names.unclaimedMarked
      .filter(({ direction }) => direction !== 'input')
      .map((net) => ({ net, place: placeOf(net), taken: this.#takeable(net.bits, !net.direction) }))
      .sort((left, right) => left.place - right.place);
    for (const { cell, bits, taken } of cells) {
      if (!taken.includes(true)) continue;
      const details = { attributes: marksIn(attributesFrom(cell.attributes)), location: cell.location };
      this.#insert(wiring.netlist.addWire(uint(bits.length), details), bits, taken);
    }
    for (const { net, taken } of nets) {
      if (taken.includes(true))
        this.#insert(net.direction ? names.claimPort(net) : names.claimWire(net), net.bits, taken);
    }
  }

  connect(): void {
    const { wiring } = this;
    for (const { wire, bits, drives } of this.#wires) {
      const continues = (at: number): boolean => {
        const [below, drive] = drives.slice(at - 1, at + 1);
        return below && drive ? below.driver === drive.driver && below.offset + 1 === drive.offset : below === drive;
      };
      const parts = runsOf(bits.length, continues).map((run) => {
        const drive = drives[run.low];
        return drive ? slice(wiring.signalOf(drive.driver), drive.offset, run.width) : wiring.read(within(bits, run));
      });
      const value = cast(wiring.netlist.own(concatenate(parts.reverse())), wire.type.signed);
      wiring.netlist.addStatement(assignment(wire, value, wire.location));
    }
  }

  /** For each bit, whether its one driver is logic that never floats, or with `inputs` an input of the module. */
  #takeable(bits: readonly Bit[], inputs = false): boolean[] {
    return bits.map((bit) => {
      const driver = this.wiring.driverOf(bit);
      if (driver?.strength !== 'always' || this.wiring.shared.has(bit)) return false;
      return driver.owner instanceof Cell ? driver.logic !== undefined : inputs && driver.owner !== undefined;
    });
  }

  #insert(wire: RtlSignal, bits: readonly Bit[], taken: readonly boolean[]): void {
    const { wiring } = this;
    this.#wires.push({ wire, bits, drives: bits.map((bit, at) => (taken[at] ? wiring.drivesOf(bit)[0] : undefined)) });
    wiring.bind(
      bits.map((bit, at) => (taken[at] ? bit : unknown)),
      wire,
    );
  }
}
