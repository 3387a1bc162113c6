import { test } from 'vitest';
import * as lib from '../../lib/index.js';
import { generator, randomBits } from '../support/differential/random.js';
import { expectAgreement } from '../support/differential.js';
import { bitOf, caseOf, clocked, ones, upTo } from './models.js';

/** `writes` and `reads` list each port as the prefix of its names and the name of its address. */
function memoryModel(width, init, writes, reads) {
  const laneMask = (enables) => upTo(width).reduce((sum, at) => sum | (bitOf(enables, at >> 3) << BigInt(at)), 0n);
  const written = (words, set, [prefix, address]) =>
    words.map((word, at) => {
      const chosen = set[`${prefix}write_enable`] && Number(set[address]) === at;
      const mask = chosen ? laneMask(set[`${prefix}byte_enable`]) : 0n;
      return (word & ~mask) | (set[`${prefix}write_data`] & mask);
    });
  return {
    start: { words: init, shown: Object.fromEntries(reads.map(([prefix]) => [`${prefix}read_data`, 'x'])) },
    outputs: ({ shown }) => shown,
    next: ({ words, shown }, set) => ({
      words: writes.reduce((sofar, port) => written(sofar, set, port), words),
      shown: {
        ...shown,
        ...Object.fromEntries(
          reads
            .filter(([prefix]) => set[`${prefix}read_enable`])
            .map(([prefix, address]) => [`${prefix}read_data`, words[set[address]] ?? 0n]),
        ),
      },
    }),
  };
}

const sizes = [
  [1, 1],
  [1, 2],
  [9, 3],
  [32, 4],
  [70, 5],
];

test('the ROM and the RAMs match their models', () =>
  expectAgreement(
    sizes.flatMap(([width, depth]) => {
      const init = upTo(depth).map((at) => (BigInt(at + 1) * 0x9e3779b97f4a7c15f3n) & ones(width));
      const model = (writes, reads) => memoryModel(width, init, writes, reads);
      const one = [['', 'address']];
      const both = [
        ['a_', 'a_address'],
        ['b_', 'b_address'],
      ];
      return [
        clocked(lib.rom({ width, init }), model([], one)),
        clocked(lib.singlePortRam({ width, depth, init }), model(one, one)),
        clocked(lib.dualPortRam({ width, depth, init }), model([['', 'write_address']], [['', 'read_address']]), 6),
        clocked(lib.trueDualPortRam({ width, depth, init }), model(both, both)),
      ];
    }),
  ));

test('each port of the dual-port RAM keeps to its own clock', () =>
  expectAgreement([
    caseOf(lib.dualPortRam({ width: 8, depth: 2, init: [1, 2] }), [
      { set: { write_enable: 1, byte_enable: 1, write_data: 9, read_enable: 1 } },
      { tick: 2, clock: 'read_clk', expect: { read_data: 1 } },
      { tick: 2, clock: 'write_clk', expect: { read_data: 1 } },
      { tick: 1, clock: 'read_clk', expect: { read_data: 9 } },
    ]),
  ]));

test('the asynchronous SRAM stores while selected, and drives the bus only to be read', () =>
  expectAgreement(
    sizes.map(([width, depth]) => {
      const netlist = lib.asyncSram({ width, depth });
      const below = generator(width);
      const words = new Array(depth).fill('x');
      const vectors = upTo(80).flatMap(() => {
        const address = below(2 ** netlist.findSignal('address').width);
        const selected = below(4) > 0;
        const output = below(4) > 0;
        if (below(2)) {
          const data = selected && output ? (words[address] ?? 0) : 'z';
          return [{ set: { address, chip_select: selected, output_enable: output }, expect: { data } }];
        }
        const early = randomBits(width, below);
        const data = randomBits(width, below);
        if (selected && address < depth) words[address] = data;
        // Either pin may end a write.
        const ending = below(2) ? 'chip_select' : 'write_enable';
        return [
          { set: { chip_select: 0 }, expect: { data: 'z' } },
          { set: { address, write_enable: 1, output_enable: output } },
          { set: { chip_select: selected, data: early }, expect: { data: early } },
          { set: { data }, expect: { data } },
          { set: { output_enable: 0 } },
          { set: { [ending]: 0 } },
          { set: { data: 'z' }, expect: { data: 'z' } },
          { set: { write_enable: 0 } },
        ];
      });
      return caseOf(netlist, vectors);
    }),
  ));
