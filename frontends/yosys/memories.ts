/** Builds a memory of the IR, with its ports and its contents, from the description that `memory-cells.ts` makes. */
import { type Bits, known, mask, parseBits, unknownBits } from '../../ir/core/bits.js';
import type { ReadTiming } from '../../ir/core/cells.js';
import { bitsToCount, uint } from '../../ir/core/types.js';
import { both } from '../../ir/logic/conditions.js';
import {
  binary,
  compare,
  concatenate,
  constantLike,
  knownValue,
  resize,
  select,
  slice,
} from '../../ir/logic/expressions.js';
import { Memory } from '../../ir/memory.js';
import type { RtlSignal } from '../../ir/signal.js';
import { failAt, spanAt } from '../../ir/support/diagnostics.js';
import { limits } from '../../ir/support/limits.js';
import { type Bit, constantValue, one, type Run, runsOf, zero } from './bit.js';
import type { Cell } from './cell.js';
import { conditionReader } from './choices.js';
import type { MemoryCells, ReadPort, WritePort } from './memory-cells.js';
import type { Names } from './names.js';
import { readNumber } from './operands.js';
import { clockFor, type Registers } from './registers.js';
import type { Storage } from './storage.js';
import { attributesFrom } from './values.js';
import type { Driver, Wiring } from './wiring.js';

/** Bits of a word that one enable writes. */
interface Lane extends Run {
  readonly enable: RtlSignal;
}

/** Turns one memory's cells into a memory with ports. */
export class MemoryImport {
  readonly #memory: Memory;
  readonly #words: (Bits | undefined)[] = [];
  /** The read ports that the IR can express as they are. */
  readonly #direct: { port: ReadPort; driver: Driver; collision: ReadTiming['collision'] }[] = [];
  readonly #conditionOf: (bit: Bit) => RtlSignal;

  constructor(
    private readonly cells: MemoryCells,
    name: string,
    location: Memory['location'],
    private readonly wiring: Wiring,
    registers: Registers,
  ) {
    if (cells.width > limits.width) {
      const message = `the memory \`${name}\` has words of ${cells.width} bits, which is over the limit of ${limits.width}`;
      failAt(spanAt(location), 'limit', message);
    }
    const details = { init: this.#words, attributes: attributesFrom(cells.attributes), location };
    this.#memory = new Memory(wiring.netlist, name, uint(cells.width), Math.max(cells.depth, 1), details);
    this.#conditionOf = conditionReader(wiring);
    for (const port of cells.reads) {
      const { register } = port;
      const collisions = new Set(this.#writesOnEdgeOf(register).map((write) => port.collisionWith(write)));
      // Yosys passes new data on even where both addresses miss the memory. A port of the IR reads `x` there.
      const bypassed = collisions.has('new') && (collisions.has('old') || this.#canMiss(port));
      if (register && (bypassed || register.load || register.reset || register.initial)) {
        let data: RtlSignal | undefined;
        registers.add({ ...register, data: () => (data ??= this.#bypassed(port)) });
      } else {
        const driver = wiring.addDriver(port.data, port.cell);
        this.#direct.push({ port, driver, collision: collisions.has('new') ? 'new' : 'old' });
      }
    }
  }

  declare(names: Names): void {
    // The contents are read now, before a marked wire hides the constant that it carries.
    this.#initialize();
    for (const { port, driver } of this.#direct) {
      driver.signal = names.wireFor(port.data, this.#memory.type, { location: port.cell.location });
    }
  }

  connect(): void {
    const { wiring } = this;
    for (const { port, driver, collision } of this.#direct) {
      const { clock, enable } = port.register ?? {};
      const timing = clock && { clock: clockFor(wiring, clock), enable: wiring.readBit(enable?.bit ?? one), collision };
      this.#addRead(port, wiring.signalOf(driver), timing);
    }
    for (const port of this.cells.writes) {
      const clock = clockFor(wiring, port.clock);
      const address = this.#address(port.address);
      const { location } = port.cell;
      for (const { low: offset, width, enable } of this.#lanes(port)) {
        if (knownValue(enable) === 0n) continue;
        const memory = this.#memory;
        const data = wiring.read(port.data, offset, width);
        wiring.netlist.addCell({
          kind: 'write',
          memory,
          clock,
          enable,
          address,
          data,
          offset,
          undefinedAs: 'x',
          location,
        });
      }
    }
  }

  #canMiss({ address }: ReadPort): boolean {
    const { offset, depth } = this.cells;
    return offset > 0 || offset + depth < 2 ** (address.findLastIndex((bit) => bit !== zero) + 1);
  }

  #writesOnEdgeOf(register: Storage | undefined): WritePort[] {
    return this.cells.writes.filter(
      ({ clock }) => clock.bit === register?.clock?.bit && clock.high === register.clock.high,
    );
  }

  #addRead(port: ReadPort, data: RtlSignal, timing?: ReadTiming): void {
    const memory = this.#memory;
    const address = this.#address(port.address);
    const { location } = port.cell;
    this.wiring.netlist.addCell({ kind: 'read', memory, address, data, timing, undefinedAs: 'x', location });
  }

  /**
   * The address, counted from the first word. An address below the first word wraps around to one past the end. As in
   * Yosys, a negative address wraps to the width of the port.
   */
  #address(bits: readonly Bit[]): RtlSignal {
    const { offset, depth } = this.cells;
    const given = readNumber(this.wiring, bits);
    if (offset === 0) return given;
    const width =
      offset > 0 ? Math.max(given.width, bitsToCount(offset + depth)) : Math.max(bits.length, bitsToCount(depth));
    const wide = resize(given, width);
    return binary('sub', wide, constantLike(wide, BigInt(offset)));
  }

  #lanes({ enables }: WritePort): Lane[] {
    const conditions = enables.map((bit) => this.#conditionOf(bit));
    const runs = runsOf(conditions.length, (position) => conditions[position] === conditions[position - 1]);
    return runs.map((run) => ({ ...run, enable: conditions[run.low] }));
  }

  /** The word that a synchronous port is about to load: the stored word, with the data of transparent writes put in. */
  #bypassed(port: ReadPort): RtlSignal {
    const { wiring } = this;
    let word = wiring.netlist.addWire(this.#memory.type, { location: port.cell.location });
    this.#addRead(port, word);
    for (const write of this.#writesOnEdgeOf(port.register)) {
      if (port.collisionWith(write) !== 'new') continue;
      const addresses = [port, write].map(({ address }) => readNumber(wiring, address));
      const [left, right] = addresses.map((each) => resize(each, Math.max(addresses[0].width, addresses[1].width)));
      const lanes = this.#lanes(write).map(({ low, width, enable }) =>
        select(both(enable, compare('eq', left, right)), wiring.read(write.data, low, width), slice(word, low, width)),
      );
      word = concatenate(lanes.reverse());
    }
    return word;
  }

  #initialize(): void {
    const { contents, width, depth, initializers } = this.cells;
    for (let address = 0, end = contents.length; address < depth && end > 0; address++, end -= width) {
      const digits = contents.slice(Math.max(end - width, 0), end);
      if (/[01]/.test(digits)) this.#words[address] = parseBits(digits.padStart(width, 'x'));
    }
    for (const cell of initializers) this.#apply(cell);
  }

  #apply(cell: Cell): void {
    const { width, depth } = this.cells;
    const constant = ({ constant }: RtlSignal): Bits =>
      constant ?? cell.unsupported(`the initial contents of \`${this.#memory.name}\` are not constant`);
    const data = cell.bits('DATA', cell.count('WORDS') * width);
    const written = (cell.has('EN') ? constant(this.wiring.read(cell.bits('EN', width))) : known(mask(width))).value;
    const given = constant(this.wiring.read(cell.bits('ADDR')));
    // As in Verilog, a write to an undefined address does nothing.
    if (given.unknown !== 0n) return;
    const start = this.#firstWord(given.value, cell.bits('ADDR').length);
    const end = Math.min(depth, start + data.length / width);
    for (let address = Math.max(start, 0); address < end; address++) {
      const low = (address - start) * width;
      const old = this.#words[address] ?? unknownBits(width);
      const word = this.#wordAt(data, low, constant);
      this.#words[address] = {
        value: (old.value & ~written) | (word.value & written),
        unknown: (old.unknown & ~written) | (word.unknown & written),
      };
    }
  }

  /** Where contents start, counted from the first word. It is negative if they start outside the memory. */
  #firstWord(address: bigint, addressWidth: number): number {
    const { offset, depth } = this.cells;
    // A negative address is in two's complement: of 32 bits, or of fewer if the memory has such addresses.
    const width = Math.max(addressWidth, offset < 0 ? bitsToCount(depth) : 32);
    const word = BigInt.asUintN(width, address - BigInt(offset));
    return Number(word < depth ? word : word - (1n << BigInt(width)));
  }

  /** Plain constants bypass the netlist, which would keep a signal for every word. */
  #wordAt(data: readonly Bit[], low: number, constant: (signal: RtlSignal) => Bits): Bits {
    const bits = data.slice(low, low + this.cells.width);
    return bits.every((bit) => bit < 0) ? constantValue(bits) : constant(this.wiring.read(bits));
  }
}
