/** Every part of `rtlc/lib` at a few sizes, for tests of engines, lints and back ends to run on. */
import { array, type RtlNetlist, sint, struct, uint } from '../../index.js';
import * as lib from '../../lib/index.js';

export interface Part {
  /** Its export from `rtlc/lib`. */
  readonly part: string;
  /** Unique in the list. */
  readonly name: string;
  readonly netlist: RtlNetlist;
  /** It is made of latches, on purpose. */
  readonly latches: boolean;
}

export const Packet = struct({ last: uint(1), offset: sint(5), lanes: array(uint(3), 2) });

const widths = [{ width: 1 }, { width: 5 }, { width: 64 }];
const counts = [{ count: 1 }, { count: 5 }, { count: 8 }];
const signs = [...widths, { width: 1, signed: true }, { width: 33, signed: true }];
const parities = [...widths, { width: 8, odd: true }];
const choices = [
  { shape: uint(1), count: 1 },
  { shape: Packet, count: 3 },
  { shape: uint(40), count: 4 },
];
const flipFlops = [
  { width: 1 },
  { width: 3, preset: true },
  { width: 3, clear: true },
  { width: 40, preset: true, clear: true },
];
const counters = [...widths, { width: 4, max: 9 }, { width: 1, max: 0 }];
const serial = [...widths, { width: 8, first: 'msb' }];
const rams = [
  { width: 1, depth: 1 },
  { width: 12, depth: 5, init: [1, 2, 3] },
  { width: 32, depth: 4 },
];
const queues = [
  { shape: uint(1), depth: 1 },
  { shape: Packet, depth: 5 },
  { shape: uint(40), depth: 4 },
  { shape: uint(0), depth: 2 },
];

const sizes = {
  adder: widths,
  adderSubtractor: widths,
  multiplier: signs,
  comparator: signs,
  parityGenerator: parities,
  parityChecker: parities,
  populationCount: widths,
  alu: widths,
  decoder: counts,
  priorityEncoder: [...counts, { count: 6, priority: 'highest' }],
  multiplexer: choices,
  demultiplexer: choices,
  sevenSegmentDecoder: [{}, { activeLow: true }],
  roundRobinArbiter: counts,
  srLatch: [{ width: 1 }, { width: 3 }],
  dLatch: widths,
  dFlipFlop: flipFlops,
  tFlipFlop: flipFlops,
  jkFlipFlop: flipFlops,
  shiftRegister: [...widths, { width: 3, direction: 'right' }],
  upCounter: counters,
  downCounter: counters,
  ringCounter: widths,
  lfsr: [...widths, { width: 65, taps: [65, 47], seed: 1n << 64n }],
  rom: [
    { width: 1, init: [1] },
    { width: 12, init: [7, 4095, 0, 9, 300] },
    { width: 8, init: Uint8Array.of(1, 2, 4, 8) },
  ],
  singlePortRam: rams,
  dualPortRam: rams,
  trueDualPortRam: rams,
  asyncSram: [
    { width: 1, depth: 1 },
    { width: 12, depth: 5 },
    { width: 8, depth: 4 },
  ],
  fifo: queues,
  skidBuffer: [{ shape: uint(1) }, { shape: Packet }],
  serializer: serial,
  deserializer: serial,
  synchronizer: [{ width: 1 }, { width: 4, stages: 3 }],
  dualClockFifo: [...queues, { shape: uint(8), depth: 3, stages: 3 }],
};

const makers = { ...lib };

export const parts: readonly Part[] = Object.entries(sizes).flatMap(([part, list]) =>
  list.map((parameters, index) => ({
    part,
    name: `${part}_${index}`,
    netlist: makers[part](parameters),
    latches: ['srLatch', 'dLatch', 'asyncSram'].includes(part),
  })),
);
