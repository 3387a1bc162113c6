/** Memories. An address out of range reads 0 and writes nothing. */

import { bitType, uint } from '../ir/core/types.js';
import { defineModule } from '../ir/language/module.js';
import { bundle, inout, input, output } from '../ir/language/ports.js';
import { vec } from '../ir/language/vec.js';
import type { Memory } from '../ir/memory.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { checked, indexType, list, optional, refuse, size } from './parameters.js';
import { clk } from './ports.js';

/** Words from address 0, as `readHex` gives them. One that is `undefined` is unknown. */
type Words = Iterable<number | bigint | undefined> & { readonly length: number };

const byte = 8;

const readEnable = input(bitType, { doc: 'Reads on this edge. Otherwise read_data holds.' });

function addressOf(depth: number, verb = 'access') {
  return input(indexType(depth), { doc: `The word to ${verb}.` });
}

function readDataOf<W extends number>(width: W) {
  return output(uint(width), { doc: 'The word, one cycle later.' });
}

function writePorts<W extends number>(width: W) {
  return {
    write_enable: input(bitType, { doc: 'Writes on this edge.' }),
    byte_enable: input(uint(Math.ceil(width / byte)), { doc: 'Which bytes to write, the lowest as bit 0.' }),
    write_data: input(uint(width), { doc: 'The word to write.' }),
  };
}

function readWritePorts<W extends number>(width: W, depth: number) {
  return { address: addressOf(depth), ...writePorts(width), read_enable: readEnable, read_data: readDataOf(width) };
}

type Signals<Name extends string> = Readonly<Record<Name, RtlSignal>>;

function write(
  words: Memory,
  clock: RtlSignal<1>,
  address: RtlSignal,
  port: Signals<'write_enable' | 'byte_enable' | 'write_data'>,
): void {
  words.write(address, port.write_data, {
    clk: clock,
    enable: port.write_enable,
    mask: port.byte_enable,
    laneWidth: byte,
  });
}

function read(
  words: Memory,
  clock: RtlSignal<1>,
  address: RtlSignal,
  port: Signals<'read_enable' | 'read_data'>,
): void {
  port.read_data.assign(words.read(address, { clk: clock, enable: port.read_enable }));
}

/** A table that is read on the clock edge. It has as many words as `init`. */
export const rom = defineModule(
  'rom',
  <W extends number>(m: RtlNetlist, parameters: { width: W; init: Words }) => {
    const { width, init } = checked(m, parameters, { width: size, init: list });
    if (init.length === 0) refuse(m, 'init', 'at least one word', init);
    const io = m.io({
      clk,
      address: addressOf(init.length, 'read'),
      read_enable: readEnable,
      read_data: readDataOf(width),
    });
    read(m.memory('words', uint(width), init.length, { init }), io.clk, io.address, io);
    return io;
  },
  { doc: 'A read-only memory with a registered output.' },
);

interface RamParameters<W> {
  /** The highest byte may be partial. */
  width: W;
  depth: number;
  /** The words at power-up. Those that it leaves out are unknown. */
  init?: Words;
}

function wordsOf(m: RtlNetlist, parameters: RamParameters<number>): Memory {
  const { width, depth, init } = checked(m, parameters, { width: size, depth: size, init: optional(list) });
  return m.memory('words', uint(width), depth, { init });
}

/** One address for reading and writing. A read during a write sees the old word. */
export const singlePortRam = defineModule(
  'single_port_ram',
  <W extends number>(m: RtlNetlist, parameters: RamParameters<W>) => {
    const words = wordsOf(m, parameters);
    const io = m.io({ clk, ...readWritePorts(parameters.width, words.depth) });
    write(words, io.clk, io.address, io);
    read(words, io.clk, io.address, io);
    return io;
  },
  { doc: 'A single-port RAM with byte enables.' },
);

/** One port that writes and one that reads, each on its own clock. With one clock for both, a read sees the old word. */
export const dualPortRam = defineModule(
  'dual_port_ram',
  <W extends number>(m: RtlNetlist, parameters: RamParameters<W>) => {
    const words = wordsOf(m, parameters);
    const io = m.io({
      write_clk: clk,
      write_address: addressOf(words.depth, 'write'),
      ...writePorts(parameters.width),
      read_clk: clk,
      read_address: addressOf(words.depth, 'read'),
      read_enable: readEnable,
      read_data: readDataOf(parameters.width),
    });
    write(words, io.write_clk, io.write_address, io);
    read(words, io.read_clk, io.read_address, io);
    return io;
  },
  { doc: 'A RAM with byte enables, one write port and one read port.' },
);

/** Two ports on one clock that each read and write. Reads see the old word, and `b` wins a byte that both write. */
export const trueDualPortRam = defineModule(
  'true_dual_port_ram',
  <W extends number>(m: RtlNetlist, parameters: RamParameters<W>) => {
    const words = wordsOf(m, parameters);
    const ports = bundle(readWritePorts(parameters.width, words.depth));
    const io = m.io({ clk, a: ports, b: ports });
    for (const port of [io.a, io.b]) {
      write(words, io.clk, port.address, port);
      read(words, io.clk, port.address, port);
    }
    return io;
  },
  { doc: 'A RAM with byte enables and two ports that read and write.' },
);

/** A static RAM without a clock, made of latches. The addressed word follows the bus for as long as a write lasts. */
export const asyncSram = defineModule(
  'async_sram',
  <W extends number>(m: RtlNetlist, parameters: { width: W; depth: number }) => {
    const { width, depth } = checked(m, parameters, { width: size, depth: size });
    const io = m.io({
      chip_select: input(bitType, { doc: 'While 0, the memory neither writes nor drives the bus.' }),
      output_enable: input(bitType, { doc: 'Drives the addressed word onto the bus, except during a write.' }),
      write_enable: input(bitType, { doc: 'Stores the bus. Hold the address and the data until it has fallen.' }),
      address: addressOf(depth),
      data: inout(uint(width), { doc: 'The data bus.' }),
    });
    const writing = m.wire('writing', io.chip_select.and(io.write_enable));
    const words = Array.from({ length: depth }, (_, address) => {
      const word = m.latch(`word_${address}`, uint(width));
      m.if(writing.and(io.address.eq(address)), () => word.assign(io.data));
      return word;
    });
    const stored = m.wire('stored', vec(words).at(io.address));
    io.data.drive(stored, io.chip_select.and(io.output_enable).and(io.write_enable.not()));
    return io;
  },
  { doc: 'An asynchronous static RAM with a tri-state data bus.' },
);
