/**
 * Reads all forms of Yosys's memory cells into one description, in which every port is one word wide. There are old
 * cells and `_v2` cells. A memory has either a cell for each port, or one `$mem` cell, which is called collected.
 */
import { type Bit, bitsFromDigits, one, unknown, zero } from './bit.js';
import type { Cell } from './cell.js';
import type { Module } from './parse.js';
import type { Control, Storage } from './storage.js';
import { plainName, type Values } from './values.js';

export interface WritePort {
  readonly cell: Cell;
  /** Its bit in a read port's masks, and its priority. The words of a wide port may share one. */
  readonly number: number;
  readonly clock: Control;
  readonly address: readonly Bit[];
  readonly data: readonly Bit[];
  readonly enables: readonly Bit[];
}

export interface ReadPort {
  readonly cell: Cell;
  readonly address: readonly Bit[];
  readonly data: readonly Bit[];
  /** The output register of a synchronous port. Its `data` is not set. */
  readonly register: Storage | undefined;
  /** What a synchronous port sees of a write to its address on the same edge. */
  collisionWith(write: WritePort): 'old' | 'new' | 'x';
}

export interface MemoryCells {
  readonly name: string;
  readonly hidden: boolean;
  readonly attributes: Values;
  readonly width: number;
  readonly depth: number;
  /** The address of the first word. */
  readonly offset: number;
  /** All words side by side, the last first. */
  readonly contents: string;
  /** `$meminit` cells. A later one overrides an earlier one. */
  readonly initializers: Cell[];
  readonly reads: ReadPort[];
  /** A later port overrides an earlier one. */
  readonly writes: WritePort[];
}

export function isMemoryCell({ type }: Cell): boolean {
  return /^\$mem(rd|wr|init)?(_v2)?$/.test(type);
}

const isCollected = ({ type }: Cell): boolean => type === '$mem' || type === '$mem_v2';
const isOld = ({ type }: Cell): boolean => !type.endsWith('_v2');

/** One word of a port. A collected cell has each port's fields side by side, under names such as `RD_ADDR`. */
class Word {
  readonly #prefix: string;
  /** The index into the fields that exist once for each port, and not once for each word. */
  readonly #slot: number;

  constructor(
    readonly cell: Cell,
    prefix: 'RD_' | 'WR_',
    readonly index: number,
    readonly count: number,
    readonly width: number,
  ) {
    this.#prefix = isCollected(cell) ? prefix : '';
    this.#slot = isCollected(cell) ? index : 0;
  }

  /** `mask` finds one bit among the `stride` that each port has. */
  flag(name: string, stride = 1, mask = 0): boolean {
    return this.cell.digits(this.#prefix + name).at(-1 - (this.#slot * stride + mask)) === '1';
  }

  bit(port: string): Bit {
    return this.cell.bits(this.#prefix + port, isCollected(this.cell) ? this.count : 1)[this.#slot];
  }

  bits(port: string): Bit[] {
    const all = this.cell.bits(this.#prefix + port, this.count * this.width);
    return all.slice(this.index * this.width, (this.index + 1) * this.width);
  }

  value(name: string): Bit[] {
    const digits = this.cell.digits(this.#prefix + name);
    return bitsFromDigits(digits.slice(0, Math.max(digits.length - this.index * this.width, 0)), this.width, unknown);
  }

  get clock(): Control | undefined {
    return this.flag('CLK_ENABLE') ? { bit: this.bit('CLK'), high: this.flag('CLK_POLARITY') } : undefined;
  }

  get address(): Bit[] {
    const { cell, index, count } = this;
    if (isCollected(cell)) {
      const width = cell.count('ABITS');
      return cell.bits(`${this.#prefix}ADDR`, count * width).slice(index * width, (index + 1) * width);
    }
    // The low bits of a wide port's address count its words.
    const low = Array.from({ length: Math.log2(count) }, (_, position) => ((index >> position) & 1 ? one : zero));
    return low.concat(cell.bits('ADDR').slice(low.length));
  }
}

function wordsOf(cell: Cell, prefix: 'RD_' | 'WR_', width: number): Word[] {
  const count = isCollected(cell) ? cell.count(`${prefix}PORTS`) : cell.bits('DATA').length / width;
  if (isCollected(cell)) cell.bits(`${prefix}DATA`, count * width);
  else if (!Number.isInteger(Math.log2(count)) || count < 1) cell.malformed(`does not fit words of ${width} bits`);
  return Array.from({ length: count }, (_, index) => new Word(cell, prefix, index, count, width));
}

function writePort(word: Word): WritePort {
  const { cell, address } = word;
  const clock =
    word.clock ??
    cell.unsupported('a memory is written without a clock', 'run `memory_map` in Yosys, or write on an edge');
  const number = isCollected(cell) ? word.index : cell.integer(isOld(cell) ? 'PRIORITY' : 'PORTID');
  return { cell, number, clock, address, data: word.bits('DATA'), enables: word.bits('EN') };
}

function readRegister(word: Word, clock: Control): Storage {
  const { cell } = word;
  // The oldest read ports have no enable.
  const enable = cell.has('EN') || cell.has('RD_EN') ? word.bit('EN') : one;
  const storage: Storage = { cell, output: word.bits('DATA'), clock };
  if (enable !== one && enable !== unknown) storage.enable = { bit: enable, high: true };
  if (isOld(cell)) return storage;
  const load = word.bit('ARST');
  const reset = word.bit('SRST');
  const initial = word.value('INIT_VALUE');
  if (load !== zero) storage.load = { bit: load, high: true, value: word.value('ARST_VALUE') };
  if (reset !== zero) {
    storage.reset = { bit: reset, high: true, value: word.value('SRST_VALUE'), gated: word.flag('CE_OVER_SRST') };
  }
  if (initial.some((bit) => bit !== unknown)) storage.initial = initial;
  return storage;
}

function readPort(word: Word): ReadPort {
  const { cell, clock, address } = word;
  const collisionWith = ({ number }: WritePort): 'old' | 'new' | 'x' => {
    if (isOld(cell)) return word.flag('TRANSPARENT') ? 'new' : 'old';
    const stride = isCollected(cell) ? cell.count('WR_PORTS') : 0;
    if (word.flag('COLLISION_X_MASK', stride, number)) return 'x';
    return word.flag('TRANSPARENCY_MASK', stride, number) ? 'new' : 'old';
  };
  return { cell, address, data: word.bits('DATA'), register: clock && readRegister(word, clock), collisionWith };
}

function declarationOf(module: Module, cell: Cell): Omit<MemoryCells, 'initializers' | 'reads' | 'writes'> {
  const identifier = cell.text('MEMID');
  const name = plainName(identifier);
  if (isCollected(cell)) {
    const width = cell.count('WIDTH');
    const depth = cell.count('SIZE');
    const offset = cell.integer('OFFSET');
    const contents = 'INIT' in cell.parameters ? cell.digits('INIT') : '';
    return { name, hidden: identifier[0] === '$', attributes: cell.attributes, width, depth, offset, contents };
  }
  const json = module.memories.get(name);
  if (!json) {
    const message = `${cell} uses the memory \`${name}\`, whose size the netlist does not give`;
    cell.unsupported(message, 'run `memory_collect` in Yosys before `write_json`');
  }
  const { width, size: depth, start_offset: offset = 0, attributes = {} } = json;
  return { name, hidden: Boolean(json.hide_name), attributes, width, depth, offset, contents: '' };
}

export function gatherMemories(module: Module, cells: readonly Cell[]): MemoryCells[] {
  const memories = new Map<string | Cell, MemoryCells>();
  for (const cell of cells) {
    const key = isCollected(cell) ? cell : cell.text('MEMID');
    const memory = memories.get(key) ?? { ...declarationOf(module, cell), initializers: [], reads: [], writes: [] };
    if (memory.width === 0) continue;
    memories.set(key, memory);
    if (cell.type.startsWith('$meminit')) memory.initializers.push(cell);
    if (isCollected(cell) || cell.type.startsWith('$memrd')) {
      for (const word of wordsOf(cell, 'RD_', memory.width)) memory.reads.push(readPort(word));
    }
    if (isCollected(cell) || cell.type.startsWith('$memwr')) {
      for (const word of wordsOf(cell, 'WR_', memory.width)) memory.writes.push(writePort(word));
    }
  }
  for (const { initializers, writes } of memories.values()) {
    initializers.sort((left, right) => left.integer('PRIORITY') - right.integer('PRIORITY'));
    writes.sort((left, right) => left.number - right.number);
  }
  return [...memories.values()];
}
