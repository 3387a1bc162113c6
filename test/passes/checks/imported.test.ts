import { describe, expect, test } from 'vitest';
import { check, Simulator } from '../../../index.js';
import { readers, readModules, readText } from '../../frontends/support.js';

const messagesOf = (code, netlist) =>
  check(netlist)
    .filter((each) => each.code === code)
    .map(({ message }) => message);

describe.each(readers)('a synchroniser in Verilog, read by %s', (reader) => {
  const crossings = async (body) => {
    const source = `module top(input a, b, rst, clear, en, d, output reg second);
      reg sent, other, first;
      always @(posedge a) begin sent <= d; other <= en; end
      always @(posedge b) begin first <= sent; second <= first; ${body} if (rst) {first, second} <= 0; end
    endmodule`;
    return messagesOf('clock-crossing', await readText('top.v', source, { reader }));
  };

  test.each([
    'if (clear) first <= 0;',
    'if (clear) second <= 1;',
    'if (en) begin if (clear) {first, second} <= 0; end',
    'case ({en, clear}) 1: first <= 0; 2: first <= 1; endcase',
  ])('may have the clear `%s`', async (body) => expect(await crossings(body)).toEqual([]));

  test.each([
    ['if (other) first <= 0;', '`other` from `a` as a reset or a condition, with no synchroniser'],
    [
      'first <= sent & ~clear;',
      '`sent` from `a` through logic that also reads `clear` and stands in front of its synchroniser',
    ],
    [
      'if (clear) first <= d;',
      `\`sent\` from \`a\` through logic that also reads ${reader === 'yosys' ? '`clear`, `d`' : '`d`, `clear`, `rst`'} and stands in front of its synchroniser`,
    ],
    ['second <= first ^ en;', '`sent` from `a` with no second flip-flop between it and the logic that reads it'],
  ])('is told what is in the way in `%s`', async (body, fault) => {
    expect(await crossings(body)).toEqual([`\`first\` on \`b\` samples ${fault}`]);
  });
});

describe.each(readers)('a loop through a value that has no name, read by %s', (reader) => {
  test.each([
    ['wire c; assign {c, y} = y + a;', '`y[0]` depends on itself'],
    ['wire [2:0] w = w + a; assign y = ~w;', '`w[0]` depends on itself'],
    [
      'wire [1:0] p, q; assign {p, q} = {q, p} + a; assign y = p & q;',
      // There are several loops. The carry from `q[0]` makes the short one.
      reader === 'yosys' ? '`q[0]` depends on itself: `q[0]` <- `p[0]` <- `q[0]`' : '`p[0]` depends on itself',
    ],
    ['wire [3:0] w; assign w = a[0] ? (a[1] ? w : a) : ~a; assign y = ~w;', '`w[0]` depends on itself'],
  ])('is named by the wires of `%s`', async (body, message) => {
    const top = await readText('top.v', `module top(input [3:0] a, output [3:0] y); ${body} endmodule`, { reader });
    expect(messagesOf('comb-loop', top)).toEqual([message]);
  });
});

test('a loop is named by what it drives, if no wire on it has a name', async () => {
  const ports = { a: { direction: 'input', bits: [4] }, y: { direction: 'output', bits: [3] } };
  const cells = {
    $ring: { type: '$_NOT_', connections: { A: [2], Y: [2] } },
    $out: { type: '$_AND_', connections: { A: [2], B: [4], Y: [3] } },
  };
  const top = await readModules({ top: { ports, cells } });
  expect(messagesOf('comb-loop', top)).toEqual(['the logic in front of `y` depends on itself']);
  expect(() => new Simulator(top)).toThrow('a loop in front of `y` never settles');
});
