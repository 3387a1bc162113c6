/** Adds memories and their read and write ports to a netlist, and checks their options. */
import type { Edge } from '../core/cells.js';
import { isSignal } from '../core/new-signal.js';
import { checkType, type Type } from '../core/types.js';
import { both } from '../logic/conditions.js';
import { knownValue, slice } from '../logic/expressions.js';
import { Memory } from '../memory.js';
import type { RtlNetlist } from '../netlist.js';
import type { Operand, RtlSignal } from '../signal.js';
import { fail } from '../support/diagnostics.js';
import type { SourceLocation } from '../support/location.js';
import { enabledOnPath } from './assign.js';
import {
  attributesOf,
  checkOptions,
  choiceOf,
  clockFrom,
  constantBits,
  type Documentation,
  documentationOptions,
  lintsOf,
} from './declare.js';
import { reserveLabel } from './instances.js';
import { bitsOf, count, sized, typed, unsigned } from './operands.js';

export interface MemoryOptions extends Documentation {
  /** The words at power-up, from address 0. Words that it leaves out are `x`. */
  readonly init?: Iterable<Operand | undefined>;
}

export interface ReadOptions {
  /** Makes the port synchronous. Inside `m.if` or `m.switch` it then loads only on that path. */
  readonly clk?: RtlSignal<1>;
  readonly edge?: Edge;
  /** A synchronous port holds its data while this is 0. */
  readonly enable?: Operand<1>;
  /** What a synchronous port sees of a write to its address on the same edge. `'old'` by default. */
  readonly collision?: 'old' | 'new';
  /** A name for the data. */
  readonly name?: string;
}

export interface WriteOptions {
  readonly clk: RtlSignal<1>;
  readonly edge?: Edge;
  readonly enable?: Operand<1>;
  /** One enable bit for each equal lane of the word, such as each byte. Bit 0 is the lowest lane. */
  readonly mask?: RtlSignal;
  /** The width of a lane of `mask`, for a word whose highest lane is narrower than the others. */
  readonly laneWidth?: number;
}

export function addMemory(
  netlist: RtlNetlist,
  name: string,
  type: Type,
  depth: number,
  options: MemoryOptions,
  location: SourceLocation | undefined,
): Memory {
  checkType(type);
  checkOptions(options, ['init', ...documentationOptions]);
  if (!Number.isInteger(depth) || depth < 1) fail('memory', `a depth is a whole number from 1, not ${String(depth)}`);
  const init = Array.from(options.init ?? [], (word) =>
    word === undefined
      ? undefined
      : isSignal(word)
        ? constantBits(word, type, `a word of \`${name}\``)
        : bitsOf(word, type),
  );
  if (init.length > depth) fail('memory', `\`${name}\` has ${depth} words, but \`init\` has ${init.length}`);
  reserveLabel(netlist, 'a memory', name, location);
  return new Memory(netlist, name, type, depth, {
    init,
    doc: options.doc,
    attributes: attributesOf(options),
    lints: lintsOf(options),
    location,
  });
}

function addressOf({ netlist, name, depth }: Memory, operand: Operand): RtlSignal {
  const address = netlist.own(unsigned(operand, 'an address'));
  if (!isSignal(operand) && (knownValue(address) ?? 0n) >= depth) {
    fail('index', `address ${operand} is out of range for \`${name}\``, `it has ${depth} words, counted from 0`);
  }
  return address;
}

export function addReadPort(memory: Memory, at: Operand, options: ReadOptions, location?: SourceLocation): RtlSignal {
  const { netlist } = memory;
  checkOptions(options, ['clk', 'edge', 'enable', 'collision', 'name']);
  const { clk, edge, enable, collision, name } = options;
  if (!clk && (edge ?? enable ?? collision) !== undefined) {
    fail('option', '`edge`, `enable` and `collision` are for synchronous read ports', 'add `clk`');
  }
  const address = addressOf(memory, at);
  const timing = clk && {
    clock: clockFrom(netlist, clk, edge),
    enable: enabledOnPath(netlist, enable),
    collision: choiceOf('collision', collision, ['old', 'new']),
  };
  const data = netlist.addWire(memory.type, { name: name ?? '', location });
  netlist.addCell({ kind: 'read', memory, address, data, timing, undefinedAs: 'zero', location });
  return data;
}

export function addWritePort(
  memory: Memory,
  at: Operand,
  value: Operand,
  options: WriteOptions,
  location?: SourceLocation,
): void {
  const { netlist, type, name } = memory;
  if (!options?.clk) fail('option', `a write to \`${name}\` needs a clock`, 'write `write(address, data, { clk })`');
  checkOptions(options, ['clk', 'edge', 'enable', 'mask', 'laneWidth']);
  const address = addressOf(memory, at);
  const word = netlist.own(typed(value, type, () => `a word of \`${name}\``));
  const clock = clockFrom(netlist, options.clk, options.edge);
  const enabled = enabledOnPath(netlist, options.enable);
  const mask = options.mask === undefined ? undefined : netlist.own(sized(options.mask, '`mask`'));
  const lanes = mask?.width ?? 1;
  const { laneWidth = type.width / lanes } = options;
  if (options.laneWidth === undefined) {
    if (type.width % lanes !== 0)
      fail('memory', `a mask of ${lanes} bits does not divide a word of ${type.width} evenly`, 'give a `laneWidth`');
  } else if (Math.ceil(type.width / count(laneWidth, '`laneWidth`')) !== mask?.width) {
    fail('memory', `\`mask\` needs one bit for each lane of ${laneWidth} bits in a word of ${type.width}`);
  }
  for (let offset = 0; offset < type.width; offset += laneWidth) {
    const data = lanes === 1 ? word : slice(word, offset, Math.min(laneWidth, type.width - offset));
    const enable = mask ? both(enabled, slice(mask, offset / laneWidth, 1)) : enabled;
    netlist.addCell({ kind: 'write', memory, clock, enable, address, data, offset, undefinedAs: 'zero', location });
  }
}
