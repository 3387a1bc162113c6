import { describe, expect, test } from 'vitest';
import { readDesign } from '../../index.js';
import { failureOf, folderWith, outputOf, readBy, readersAndNative, readText } from './support.js';

describe.each(readersAndNative)('read by %s', (reader) => {
  const read = (files) => readDesign(folderWith(files)('top.v'), { ...readBy(reader), top: 'top' });
  const names = ['macros.v', 'harness.v', 'shield.v', 'rtlc.ys', 'rtlc.log', 's.v', 'f0/s.v', 'f0', 'share/data.txt'];

  test.each(names)('a macro can name the include `%s`', async (name) => {
    const source = `\`define FILE "${name}"\n\`include \`FILE\nmodule top(output [3:0] y); assign y = \`VALUE; endmodule`;
    expect(outputOf(await read({ 'top.v': source, [name]: '`define VALUE 9\n' }), 'y')).toBe('1001');
  });

  test.each(names)('a parameter can name the contents `%s`', async (name) => {
    const source = `module top #(parameter FILE = "${name}") (input a, output [3:0] y);
      reg [3:0] words [0:1]; initial $readmemh(FILE, words); assign y = words[a]; endmodule`;
    expect(outputOf(await read({ 'top.v': source, [name]: '5 9\n' }), 'y', { a: 1 })).toBe('1001');
  });

  test('a missing `macros.v` is missing', async () => {
    const { message } = await failureOf(read({ 'top.v': '`include "macros.v"\nmodule top; endmodule' }));
    expect(message).toBe('cannot find `macros.v`');
  });
});

test('computed names that differ only in `..` are refused with Yosys only', async () => {
  const source = `module rom #(parameter FILE = "") (input a, output y);
      reg words [0:0]; initial $readmemh(FILE, words); assign y = words[a]; endmodule
    module top(input a, output p, q); rom #("../x.hex") u(a, p); rom #("x.hex") v(a, q); endmodule`;
  const path = folderWith({ 'x.hex': '0', 'rtl/x.hex': '1', 'rtl/top.v': source });
  await expect(readDesign(path('rtl/top.v'), { reader: 'yosys' })).rejects.toThrow(
    `Yosys cannot tell the file name \`../x.hex\` from \`${path('rtl/x.hex')}\``,
  );
  const top = await readDesign(path('rtl/top.v'), { reader: 'rtlc' });
  expect([outputOf(top, 'p'), outputOf(top, 'q')]).toEqual(['0', '1']);
});

test('the variables of a function keep their paths with Yosys', async () => {
  const source = `module top(input a, output y); function f(input x); f = ~x; endfunction assign y = f(a); endmodule`;
  const { signals } = await readText('top.v', source, { reader: 'yosys' });
  expect(signals.map(({ name }) => name)).toContainEqual(expect.stringMatching(/^f\$func\$f0\/s\.v:1\$\d+\.\$result$/));
});

describe('with Yosys, a real parameter', () => {
  const warningsOf = async (body, options = {}) => {
    const source = `module timer #(parameter real T = 1.0) (output [7:0] n); assign n = $rtoi(T * 5.0e7); endmodule
      module top #(parameter real P = 1.0) (output [7:0] n);\n${body}\nendmodule`;
    const warnings = [];
    const onDiagnostic = ({ message, spans }) => warnings.push([message, spans[0]?.line]);
    await readText('top.v', source, { ...options, top: 'top', reader: 'yosys', onDiagnostic });
    return warnings;
  };

  test.each([
    ['timer #(.T(400e-9)) u(n);', '`T`', '0.000000'],
    ['timer #(.T(1.0 / 3)) u(n);', '`T`', '0.333333'],
    ['timer #(.T(1.5000001) /* .T(1.5) */) u(n);', '`T`', '1.500000'],
    ['timer #(4e-7) u(n);', 'number 1', '0.000000'],
    ['timer u(n); defparam u.T = 4e-7;', '`T`', '0.000000'],
  ])('that is rounded in `%s` gets a warning', async (body, name, value) => {
    expect(await warningsOf(body)).toEqual([
      [`Yosys rounds the real parameter ${name} of \`u\` to six decimals, and uses ${value}`, 3],
    ]);
  });

  test('that is an exact literal gets none', async () => {
    expect(await warningsOf('timer #(\n.T(2.5e-5)\n) u(\nn\n);', { parameters: { P: 2.5 } })).toEqual([]);
  });

  test('of the top gets a warning too', async () => {
    expect(await warningsOf('assign n = $rtoi(P);', { parameters: { P: 4e-7 } })).toEqual([
      ['Yosys rounds the real parameter `P` of the top module to six decimals, and uses 0.000000', undefined],
    ]);
  });
});
