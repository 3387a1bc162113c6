/**
 * Yosys connects single bits, and the IR connects vectors. `Wiring` records the driver of each bit, and turns a list of
 * bits into slices and concatenations of the drivers' signals.
 */

import { assignment } from '../../ir/core/statements.js';
import { uint } from '../../ir/core/types.js';
import { cast, concatenate, repeat, slice } from '../../ir/logic/expressions.js';
import type { RtlNetlist } from '../../ir/netlist.js';
import type { RtlSignal } from '../../ir/signal.js';
import { failAt } from '../../ir/support/diagnostics.js';
import { limits } from '../../ir/support/limits.js';
import { postOrder } from '../../ir/support/walk.js';
import { type Bit, constantValue } from './bit.js';
import type { Cell } from './cell.js';
import type { Names } from './names.js';
import { type Module, type Net, spansOf } from './parse.js';

/** How a combinational cell type becomes operators. */
export interface Rule {
  readonly outputs: readonly string[];
  /** One unsigned signal for each output, as wide as that. */
  build(cell: Cell, wiring: Wiring): readonly RtlSignal[];
}

/** A combinational cell. It is built when something first reads it. */
export interface Logic {
  readonly cell: Cell;
  readonly rule: Rule;
  readonly outputs: Driver[];
}

/** A port of the module or of a cell that puts values on bits. */
export interface Driver {
  readonly bits: readonly Bit[];
  readonly owner: Cell | Net | undefined;
  readonly logic: Logic | undefined;
  /** Unsigned, and as wide as `bits`. */
  signal: RtlSignal | undefined;
  /** `switched` is logic that can give `z`. `joined` is a port that is itself part of the bus. */
  strength: 'always' | 'switched' | 'joined';
}

/** One bit of a driver. */
export interface Drive {
  readonly driver: Driver;
  readonly offset: number;
}

export class Wiring {
  /** The bits that have several drivers. */
  readonly shared = new Map<Bit, Drive[]>();
  readonly drivers: Driver[] = [];
  /** By bit: 0 for none, or else one more than an index into `drivers`. */
  readonly #driverNumbers: Int32Array;
  readonly #offsets: Int32Array;
  readonly #entered = new Set<Logic>();

  constructor(
    private readonly module: Module,
    readonly netlist: RtlNetlist,
    private readonly names: Names,
  ) {
    this.#driverNumbers = new Int32Array(module.bitLimit);
    this.#offsets = new Int32Array(module.bitLimit);
  }

  /** Records a driver. Unless it is logic, the caller sets its signal before anything is read. */
  addDriver(bits: readonly Bit[], owner: Cell | Net, strength: Driver['strength'] = 'always', logic?: Logic): Driver {
    this.#checkWidth(bits.length);
    const driver: Driver = { bits, owner, logic, signal: undefined, strength };
    const number = this.drivers.push(driver);
    for (let offset = 0; offset < bits.length; offset++) {
      const bit = bits[offset];
      if (bit < 0) continue;
      if (this.#driverNumbers[bit] !== 0) {
        const drives = this.drivesOf(bit);
        drives.push({ driver, offset });
        this.shared.set(bit, drives);
        // What drives a port is read directly, not back through the port.
        if (this.driverOf(bit)?.strength !== 'joined') continue;
      }
      this.#driverNumbers[bit] = number;
      this.#offsets[bit] = offset;
    }
    return driver;
  }

  addLogic(cell: Cell, rule: Rule): void {
    const logic: Logic = { cell, rule, outputs: [] };
    for (const port of rule.outputs) logic.outputs.push(this.addDriver(cell.bits(port), cell, 'always', logic));
  }

  /** The driver that readers of a bit see. */
  driverOf(bit: Bit): Driver | undefined {
    return bit < 0 || this.#driverNumbers[bit] === 0 ? undefined : this.drivers[this.#driverNumbers[bit] - 1];
  }

  drivesOf(bit: Bit): Drive[] {
    const driver = this.driverOf(bit);
    return driver ? (this.shared.get(bit) ?? [{ driver, offset: this.#offsets[bit] }]) : [];
  }

  /** Makes readers of `bits` see `signal`, whatever drives them. Constants among the bits are passed over. */
  bind(bits: readonly Bit[], signal: RtlSignal): void {
    const driver: Driver = {
      bits,
      owner: undefined,
      logic: undefined,
      signal: cast(signal, false),
      strength: 'always',
    };
    const number = this.drivers.push(driver);
    for (const [offset, bit] of bits.entries()) {
      if (bit < 0) continue;
      this.#driverNumbers[bit] = number;
      this.#offsets[bit] = offset;
    }
  }

  /** The unsigned value of `width` bits from position `low` up. */
  read(bits: readonly Bit[], low = 0, width = bits.length - low): RtlSignal {
    this.#checkWidth(width);
    const numbers = this.#driverNumbers;
    const offsets = this.#offsets;
    const limit = low + width;
    const parts: RtlSignal[] = [];
    for (let start = low, end = low + 1; start < limit; start = end++) {
      const bit = bits[start];
      if (bit < 0) {
        while (end < limit && bits[end] < 0) end++;
        parts.push(this.netlist.constantOf(uint(end - start), constantValue(bits, start, end)));
        continue;
      }
      if (numbers[bit] === 0) this.#declareUndriven(bits, start, limit);
      const number = numbers[bit];
      const offset = offsets[bit];
      const source = this.signalOf(this.drivers[number - 1]);
      while (end < limit && bits[end] === bit) end++;
      if (end > start + 1) {
        parts.push(repeat(slice(source, offset, 1), end - start));
        continue;
      }
      while (
        end < limit &&
        bits[end] >= 0 &&
        numbers[bits[end]] === number &&
        offsets[bits[end]] === offset + end - start
      )
        end++;
      parts.push(end - start === source.width ? source : slice(source, offset, end - start));
    }
    return parts.length === 1 ? parts[0] : this.netlist.own(concatenate(parts.reverse()));
  }

  readBit(bit: Bit): RtlSignal {
    return this.read([bit]);
  }

  signalOf(driver: Driver): RtlSignal {
    if (driver.signal) return driver.signal;
    const { logic } = driver;
    if (logic && !this.#entered.has(logic)) postOrder([logic], this.#unbuiltInputs, this.#build, this.#entered);
    // A cell that has been entered and has no result yet is reading itself. A wire breaks the cycle.
    driver.signal ??= this.names.wireFor(driver.bits, uint(driver.bits.length), { location: logic?.cell.location });
    return driver.signal;
  }

  readonly #unbuiltInputs = ({ cell, rule }: Logic): Logic[] => {
    const inputs: Logic[] = [];
    for (const port in cell.ports) {
      if (rule.outputs.includes(port)) continue;
      let previous = 0;
      for (const bit of cell.ports[port]) {
        const number = bit < 0 ? 0 : this.#driverNumbers[bit];
        if (number === previous || number === 0) continue;
        previous = number;
        const { logic, signal } = this.drivers[number - 1];
        if (logic && !signal) inputs.push(logic);
      }
    }
    return inputs;
  };

  readonly #build = ({ cell, rule, outputs }: Logic): void => {
    const results = rule.build(cell, this);
    for (let index = 0; index < outputs.length; index++) {
      const driver = outputs[index];
      const result = this.netlist.own(results[index]);
      cell.bits(rule.outputs[index], result.width);
      if (driver.signal) this.netlist.addStatement(assignment(driver.signal, result, cell.location));
      else driver.signal = result;
    }
  };

  #declareUndriven(bits: readonly Bit[], start: number, limit: number): void {
    const isUndriven = (bit: Bit): boolean => bit >= 0 && this.#driverNumbers[bit] === 0;
    const run = this.names.runAround(bits, start, limit, isUndriven);
    // A variable that is given an initial value and never assigned is a constant.
    const initial = this.names.initialValue(run);
    const type = uint(run.length);
    this.bind(run, initial ? this.netlist.constantOf(type, initial) : this.names.undrivenWireFor(run));
  }

  #checkWidth(width: number): void {
    if (width <= limits.width) return;
    const message = `a cell has a port of ${width} bits, which is over the limit of ${limits.width}`;
    failAt(spansOf(this.module.definition), 'limit', message);
  }
}
