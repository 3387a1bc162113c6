/** The sizes here are far too large to allocate. So if a test ends, rtlc refused the input before it allocated. */
import { describe, expect, test } from 'vitest';
import { type Diagnostic, optimize } from '../../index.js';
import { limits } from '../../ir/support/limits.js';
import { requireTools } from '../support/tools.js';
import { failureOf, outputOf, readers, readModules, readText } from './support.js';

describe('Yosys JSON', () => {
  const ports = { a: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: [3] } };
  const withCell = (type: string, parameters: object, connections: object, more = {}) => ({
    m: { ports, cells: { c: { type, parameters, connections } }, ...more },
  });
  const collected = (parameters: object) => {
    const shape = { MEMID: '\\ram', WIDTH: 8, SIZE: 4, OFFSET: 0, ABITS: 1, RD_PORTS: 0, WR_PORTS: 0 };
    return withCell('$mem_v2', { ...shape, ...parameters }, { RD_DATA: [], WR_DATA: [] });
  };
  const uncollected = (size: number, WORDS = 1) =>
    withCell(
      '$meminit',
      { MEMID: '\\ram', WORDS },
      { ADDR: ['0'], DATA: ['1'] },
      { memories: { ram: { width: 1, size } } },
    );

  test.for([
    [withCell('$not', { A_WIDTH: 2 ** 40 }, { A: [2], Y: [3] }), 'has 1 bit on port `A`, not 1099511627776'],
    [withCell('$dff', { WIDTH: 2 ** 31 - 1 }, { CLK: [2], D: [2], Q: [3] }), 'not 2147483647'],
    [withCell('$demux', {}, { A: [2], S: Array(40).fill(2), Y: [3] }), 'has 1 bit on port `Y`, not 1099511627776'],
    [withCell('$lut', { LUT: 1 }, { A: Array(40).fill(2), Y: [3] }), 'has 40 inputs'],
    [collected({ WIDTH: 2 ** 30 }), '`ram` has words of 1073741824 bits, which is over the limit of 1048576'],
    [collected({ SIZE: '1'.repeat(32) }), '`ram` has 4294967295 words of 8 bits, which is over the limit'],
    [collected({ SIZE: 2 ** 40 }), '`ram` has 1099511627776 words'],
    [collected({ SIZE: 2 ** 20, WIDTH: 2 ** 20 }), '`ram` has 1048576 words of 1048576 bits'],
    [collected({ RD_PORTS: 2 ** 30 }), 'has 0 bits on port `RD_DATA`'],
    [uncollected(2 ** 40), '`ram` has 1099511627776 words'],
    [uncollected(-(2 ** 31)), '`ram` has 2147483648 words'],
    [uncollected(4, 2 ** 31), 'has 1 bit on port `DATA`, not 2147483648'],
  ])('case %#', async ([modules, wanted]) => {
    expect((await failureOf(readModules(modules))).message).toContain(wanted);
  });

  test('a port is refused by name', async () => {
    const a = { direction: 'input', bits: Array(limits.width + 1).fill(2) };
    const { message } = await failureOf(readText('m.json', JSON.stringify({ modules: { m: { ports: { a } } } })));
    expect(message).toBe('`a` has 1048577 bits, which is over the limit of 1048576');
  });

  test('huge bit numbers and counts that cost nothing are read', async () => {
    const far = { a: { direction: 'input', bits: [2 ** 52] }, y: { direction: 'output', bits: [2 ** 52] } };
    expect(outputOf(await readModules({ m: { ports: far } }), 'y', { a: 1 })).toBe('1');
    const A = Array(20_000).fill(2);
    const TABLE = '10'.repeat(20_000);
    expect(outputOf(await readModules(withCell('$sop', { DEPTH: 2 ** 30, TABLE }, { A, Y: [3] })), 'y')).toBe('1');
  });
});

describe('Verilog', () => {
  const memory = (last: string): string => `module m (input clk, input [31:0] a, input [7:0] d, output [7:0] y);
    reg [7:0] ram [0:${last}];
    always @(posedge clk) ram[a] <= d;
    assign y = ram[a];
  endmodule`;

  test.for([
    ['module m (\ninput [15999999:0] a); endmodule', 2, 'the width of `a` in `m` is over the limit of 1048576 bits'],
    [
      'module m; c #(1 << 23) u (); endmodule\nmodule c #(parameter W = 1) ();\nwire [W:0] w; endmodule',
      3,
      '`w` in `c`',
    ],
    ['module m (input a, output y); assign y = ^{100000000{a}}; endmodule', 0, 'an expression has 100000000 bits'],
    [memory('1000000000'), 2, '`ram` has 1000000001 words of 8 bits'],
    [memory('2147483647'), 0, 'a memory has 2147483648 words or more'],
  ] as const)('case %# in Yosys', async ([text, line, wanted]) => {
    const { code, message, spans } = await failureOf(readText('m.v', text, { top: 'm', reader: 'yosys' }));
    expect([code, spans[0].line, message]).toEqual(['limit', line, expect.stringContaining(wanted)]);
  });

  test.for([
    ['module m (\ninput [15999999:0] a); endmodule', 2, 'a width of 16000000 bits is over the limit of 1048576'],
    [
      'module m; c #(1 << 23) u (); endmodule\nmodule c #(parameter W = 1) ();\nwire [W:0] w; endmodule',
      3,
      '8388609 bits',
    ],
    ['module m (input a, output y); assign y = ^{100000000{a}}; endmodule', 1, '100000000 bits'],
    [memory('1000000000'), 2, '1000000001 elements of 8 bits'],
    [memory('2147483647'), 2, '2147483648 elements'],
  ] as const)("case %# in rtlc's own reader", async ([text, line, wanted]) => {
    const { code, message, spans } = await failureOf(readText('m.v', text, { top: 'm', reader: 'rtlc' }));
    expect([code, spans[0].line, message]).toEqual(['limit', line, expect.stringContaining(wanted)]);
  });

  test('a native Yosys stops as early', async () => {
    requireTools('yosys');
    const reading = readText('m.v', 'module m (input [15999999:0] a); endmodule', { top: 'm', yosys: 'yosys' });
    expect((await failureOf(reading)).message).toContain('the width of `a` in `m` is over the limit');
  });

  test.each(readers)('a bound that wraps is reported, read by %s', async (reader) => {
    const warnings: Diagnostic[] = [];
    await readText('m.v', memory("32'hffffffff"), {
      top: 'm',
      reader,
      onDiagnostic: (each) => warnings.push(each),
    });
    expect(warnings).toMatchObject([{ message: 'the memory `ram` has only the two words -1 and 0' }]);
  });
});

test('imported choices may nest deeper than statements can', async () => {
  const depth = limits.nesting + 50;
  const a = Array.from({ length: depth }, (_, index) => 2 + index);
  const d = Array.from({ length: 2 * depth + 2 }, (_, index) => 1000 + index);
  const word = (level: number): number[] => (level < depth ? [5000 + 2 * level, 5001 + 2 * level] : d.slice(-2));
  // Each level has a choice on both sides, so that no `else if` chain can stand for it.
  const cells = a.flatMap((bit, level) => {
    const own = d.slice(2 * level, 2 * level + 2);
    const side = [9000 + 2 * level, 9001 + 2 * level];
    return [
      { type: '$mux', connections: { S: [own[0]], A: ['1', '0'], B: [own[1], '1'], Y: side } },
      { type: '$mux', connections: { S: [bit], A: side, B: word(level + 1), Y: word(level) } },
    ];
  });
  const ports = {
    a: { direction: 'input', bits: a },
    d: { direction: 'input', bits: d },
    y: { direction: 'output', bits: word(0) },
  };
  const netlist = optimize(await readModules({ m: { ports, cells: { ...cells } } }));
  netlist.validate();
  expect([0n, 2n ** BigInt(depth) - 1n].map((value) => outputOf(netlist, 'y', { a: value }))).toEqual(['01', '00']);
});
