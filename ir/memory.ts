import { addReadPort, addWritePort, type ReadOptions, type WriteOptions } from './builder/memories.js';
import { type Bits, unknownBits } from './core/bits.js';
import type { Cell, MemoryRead, MemoryWrite } from './core/cells.js';
import { type Attributes, noAttributes } from './core/declaration.js';
import type { Type } from './core/types.js';
import type { LintSetting } from './lints/reporter.js';
import type { RtlNetlist } from './netlist.js';
import type { Operand, RtlSignal } from './signal.js';
import { OrderedSet } from './support/collections.js';
import { failAt, spanAt } from './support/diagnostics.js';
import { limits } from './support/limits.js';
import { callerLocation, type SourceLocation } from './support/location.js';

export interface MemoryDetails {
  /** The words at power-up, from address 0. Missing ones are `x`. */
  readonly init?: readonly (Bits | undefined)[];
  readonly doc?: string;
  readonly attributes?: Attributes;
  readonly lints?: readonly LintSetting[];
  readonly location?: SourceLocation;
}

/** An array of words with read and write ports. */
export class Memory<W extends number = number> {
  readonly netlist: RtlNetlist;
  readonly name: string;
  /** The type of a word. */
  readonly type: Type<W>;
  readonly depth: number;
  /** The words at power-up, from address 0. Missing ones are `x`. */
  readonly init: readonly (Bits | undefined)[];
  readonly doc: string | undefined;
  readonly attributes: Attributes;
  readonly location: SourceLocation | undefined;
  /** @internal */
  readonly lints: readonly LintSetting[] | undefined;
  /** @internal Kept by the netlist's edit methods. */
  readonly ports = new OrderedSet<Cell>();

  /** @internal Adds the memory to `netlist`. */
  constructor(netlist: RtlNetlist, name: string, type: Type<W>, depth: number, details: MemoryDetails = {}) {
    if (depth > limits.memoryDepth || depth * type.width > limits.memoryBits) {
      const message = `the memory \`${name}\` has ${depth} words of ${type.width} bits, which is over the limit`;
      const help = `a memory has at most ${limits.memoryDepth} words and ${limits.memoryBits} bits`;
      failAt(spanAt(details.location), 'limit', message, help);
    }
    this.netlist = netlist;
    this.name = name;
    this.type = type;
    this.depth = depth;
    this.init = details.init ?? [];
    this.doc = details.doc;
    this.attributes = details.attributes ?? noAttributes;
    this.lints = details.lints;
    this.location = details.location;
    netlist.addMemory(this);
  }

  get readPorts(): MemoryRead[] {
    return this.ports.toArray().filter((port) => port.kind === 'read');
  }

  /** Where two write the same bit at once, the later one wins. */
  get writePorts(): MemoryWrite[] {
    return this.ports.toArray().filter((port) => port.kind === 'write');
  }

  /** @internal */
  initialWord(address: number): Bits {
    return this.init[address] ?? unknownBits(this.type.width);
  }

  /** Adds a read port and returns its data: at once, or with `clk` after the next edge. Out of range it reads 0. */
  read(address: Operand, options: ReadOptions = {}): RtlSignal<W> {
    return addReadPort(this, address, options, callerLocation());
  }

  /** Adds a write port. Inside `m.if` or `m.switch` it writes only on that path. Out of range it does nothing. */
  write(address: Operand, data: Operand<W>, options: WriteOptions): void {
    addWritePort(this, address, data, options, callerLocation());
  }
}
