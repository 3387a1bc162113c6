/** Contents that lie partly outside a memory still fill the words that they cover. */
import { expect, test } from 'vitest';
import { folderWith, outputOf, readers, readModules, readValid } from './support.js';

const bitsOf = (value: number, width: number): string[] =>
  [...BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0')].reverse();

/** The four words of a memory that starts at `offset`, given the contents 1, 2, 3 and so on from `address` up. */
async function wordsOf(offset: number, address: readonly string[], count: number): Promise<string> {
  const ADDR = [2, 3, 4, 5];
  const DATA = [6, 7, 8, 9];
  const contents = Array.from({ length: count }, (_, at) => bitsOf(at + 1, 4)).flat();
  const cells = {
    fill: {
      type: '$meminit',
      parameters: { MEMID: '\\m', WORDS: count, PRIORITY: 0 },
      connections: { ADDR: address, DATA: contents },
    },
    read: { type: '$memrd', parameters: { MEMID: '\\m', CLK_ENABLE: 0 }, connections: { ADDR, DATA } },
  };
  const ports = { a: { direction: 'input', bits: ADDR }, y: { direction: 'output', bits: DATA } };
  const netlist = await readModules({
    top: { ports, cells, memories: { m: { width: 4, size: 4, start_offset: offset } } },
  });
  const words = [0, 1, 2, 3].map((at) => outputOf(netlist, 'y', { a: (offset + at) & 15 }));
  return words.map((word) => (word === 'xxxx' ? 'x' : Number.parseInt(word, 2))).join(' ');
}

test.each([
  [4, 2, 32, 4, '3 4 x x'],
  [4, 0, 32, 15, '5 6 7 8'],
  [4, 2, 2, 15, '3 4 5 6'],
  [4, 6, 3, 15, 'x x 1 2'],
  [4, 0, 32, 4, 'x x x x'],
  [4, 8, 4, 15, 'x x x x'],
  [0, -1, 32, 3, '2 3 x x'],
  [-2, -4, 32, 8, '3 4 5 6'],
  [-2, -3, 4, 3, '2 3 x x'],
  [-2, 1, 32, 8, 'x x x 1'],
  [-2, 2, 32, 15, 'x x x x'],
])('first word %i, contents from %i in %i bits, %i words', async (offset, start, width, count, expected) => {
  expect(await wordsOf(offset, bitsOf(start, width), count)).toBe(expected);
});

test('contents at an undefined address fill nothing', async () => {
  expect(await wordsOf(0, ['x', '0'], 2)).toBe('x x x x');
});

test.each(readers)('`$readmemh` from an address below the first word, read by %s', async (reader) => {
  const folder = folderWith({
    'm.hex': '@2 1 2 3 4 5 6 7',
    'm.v': `module rom (input [2:0] a, output [3:0] y);
      reg [3:0] m [4:7];
      initial $readmemh("m.hex", m, 0);
      assign y = m[a];
    endmodule`,
  });
  const netlist = await readValid(folder('m.v'), { reader });
  expect([4, 5, 6, 7].map((a) => outputOf(netlist, 'y', { a }))).toEqual(['0011', '0100', '0101', '0110']);
});
