/** Ways of writing Verilog that public cores use. */
import { expect, test } from 'vitest';
import { Simulator } from '../../../index.js';
import { outputOf } from '../support.js';
import { brief, expectLikeSources, readChecked, warningsOf } from './reading.js';

test('a part-select whose unsigned index falls below 0 gives the bits that are in the vector', () => {
  const top = readChecked(`
    module window(input [15:0] data, input lane, input [2:0] skip, output [3:0] up, down, ascending);
      wire [0:15] other = data;
      assign up = data[8 * lane - skip +: 4];
      assign down = data[8 * lane - skip + 3 -: 4];
      assign ascending = other[8 * lane - skip +: 4];
    endmodule`);
  const below = { data: 0x81e6, lane: 0, skip: 2 };
  expect(outputOf(top, 'up', below)).toBe('10xx');
  expect(outputOf(top, 'down', below)).toBe('10xx');
  expect(outputOf(top, 'ascending', below)).toMatch(/^..10$/);
  expect(outputOf(top, 'up', { ...below, lane: 1 })).toBe('0111');
});

test('a loop ends where one side of a bitwise `&` in its condition is false', async () => {
  const search = (condition: string): string => `
    module TOP(input [7:0] request, output reg [3:0] first);
      reg [3:0] i;
      reg found;
      always @* begin
        found = 0;
        first = 15;
        for (i = 0; ${condition}; i = i + 1)
          if (request[i]) begin first = i; found = 1; end
      end
    endmodule`;
  const top = readChecked(search('(i < 6) & !found'));
  expect(outputOf(top, 'first', { request: 0b10100 })).toBe('0010');
  expect(outputOf(top, 'first', { request: 0b1000000 })).toBe('1111');
  await expectLikeSources({
    'one bit': search('(i < 6) & !found'),
    'the bound on the right': search('~found & (i != 7)'),
    'a wide operand': search('(i < 6) & (found ? 0 : 1)'),
  });
});

test('a part-select against the declared range has its bounds swapped, with a warning', () => {
  const source = `module swapped #(parameter COUNT = 1) (input [7:0] a, input [0:7] b, output [3:0] y, z, output [1:0] w);
    assign y = a[1:4];
    assign z = b[4:1];
    assign w = a[$clog2(COUNT)-1:0];
  endmodule`;
  const top = readChecked(source);
  expect(outputOf(top, 'y', { a: 0b00011010 })).toBe('1101');
  expect(outputOf(top, 'z', { b: 0b01101000 })).toBe('1101');
  expect(outputOf(top, 'w', { a: 1 })).toBe('1x');
  expect(warningsOf(source).map(brief)).toEqual([
    expect.stringMatching(/^reversed-select 2:\d+ the select \[1:4\] runs against the declared range \[7:0\]$/),
    expect.stringMatching(/^reversed-select 3:/),
    expect.stringMatching(/^reversed-select 4:/),
  ]);
});

test('an array marked `nomem2reg` is a memory, although it is only written at constant indices', async () => {
  const source = `module TOP(input clk, en, i, input [3:0] d, output [3:0] q);
    (* nomem2reg *) reg [3:0] pair [0:1];
    always @(posedge clk) begin pair[0] <= d; pair[1] <= 3; if (en) pair[1] <= ~d; end
    assign q = pair[i];
  endmodule`;
  const simulator = new Simulator(readChecked(source));
  simulator.set({ en: 1, d: 5 });
  simulator.tick();
  expect([0, 1].map((address) => simulator.memory('pair').get(address))).toEqual([5n, 10n]);
  await expectLikeSources({ marked: source });
});
