import { expect, test } from 'vitest';
import { emit } from '../../../index.js';
import { outputOf } from '../support.js';
import { errorsOf, expectLikeSources, readChecked, warningsOf } from './reading.js';

const module = (ports: string, body: string): string => `module TOP(input a, b, e, f, ${ports}); ${body} endmodule`;
const driver = "module TOP_driver(input e, input [1:0] d, output [1:0] p); assign p = e ? d : 2'bz; endmodule ";

test('nets that float, are pulled or are wired behave as in the source', async () => {
  await expectLikeSources({
    'an open drain with an unsized 0': module('output y', "assign y = a ? 0 : 1'bz;"),
    'a default of z': module('output reg [3:0] y', "always @* begin y = 4'bz; y[{a, b}] = e; end"),
    'a register that holds z':
      "module TOP(input clk, a, b, output reg [1:0] y); always @(posedge clk) if (a) y <= {a, b}; else y <= 2'bz; endmodule",
    'several registers that hold z': `module TOP(input clk, rst, a, b, output reg [1:0] y);
      always @(posedge clk) y[0] <= a ? b : 1'bz;
      always @(posedge clk or posedge rst) if (rst) y[1] <= 1'bz; else y[1] <= b; endmodule`,
    'a z through wires': module(
      'output [1:0] y',
      "wire t = e ? a : 1'bz; wire [1:0] u = {t, b}; assign y = f ? u : 2'b0z;",
    ),
    'two drivers inside': module(
      'output y',
      "wire t; assign t = e ? a : 1'bz; assign t = !e && f ? b : 1'bz; assign y = t;",
    ),
    'wand and wor': module(
      'output [1:0] y',
      "wand s; wor t; assign s = e ? a : 1'bz; assign s = b; assign t = a; assign t = f ? b : 1'bz; assign y = {s, t};",
    ),
    'tri0, tri1 and supplies': module(
      'output [3:0] y',
      "tri0 s = e ? a : 1'bz; tri1 t = f ? b : 1'bz; supply0 l; supply1 h; assign y = {s, t, l, h};",
    ),
    'a pull of one bit': module(
      'output [1:0] y',
      "wire [1:0] t; pullup(t[0]); bufif1(t[0], a, e); notif0(t[1], b, 1'b0); assign y = t;",
    ),
    'a pull of one bit of an output': module('output [1:0] y', 'pullup(y[0]); bufif1(y[0], a, e); bufif1(y[1], b, f);'),
    'an array of instances on a concatenation': `module TOP_pair(input [1:0] d, output [1:0] y); assign y = {d[0], ^d}; endmodule
      ${module('output y, output [2:0] z', 'TOP_pair u [1:0] ({a, b, e, f}, {y, z});')}`,
    'a pull on the ports of instances':
      driver +
      module('output [1:0] y', 'tri1 [1:0] t; TOP_driver u(e, {a, b}, t), v(!e && f, {b, a}, t); assign y = t;'),
    'a copy of the port of an instance':
      driver + module('output [1:0] y', 'wire [1:0] t, u; TOP_driver d(e, {a, b}, t); assign u = t; assign y = u;'),
    'a port on a concatenation':
      driver + module('output y, output [1:0] z', 'TOP_driver u(e, {a, b}, {y, z[1]}); assign z[0] = f;'),
    'an inout on a concatenation': `module TOP_pad(inout [1:0] p, input e, output [1:0] seen); assign p = e ? 2'b01 : 2'bz; assign seen = ~p; endmodule
      module TOP(input e, inout s, t, output [1:0] y); TOP_pad u({s, t}, e, y); endmodule`,
    'an inout that is always released':
      "module TOP(inout p, input a, output reg y); reg o; assign p = o; always @(p or a) begin o = 1'bz; y = p ^ a; end endmodule",
    gates: module(
      'output [4:0] y',
      'nand(y[0], a, b, e); xnor(y[1], a, b); not(y[2], y[3], f); nor n [0:0] (y[4], a, f);',
    ),
  });
});

test('bits that float together share one tri-state driver', () => {
  const top = readChecked(
    "module top(input e, input [7:0] d, output reg [7:0] y); always @* if (e) y = d; else y = 'bz; endmodule",
  );
  expect(top.cells.filter(({ kind }) => kind === 'tristate')).toHaveLength(1);
  expect([outputOf(top, 'y', { e: 1, d: 5 }), outputOf(top, 'y', { e: 0, d: 5 })]).toEqual(['00000101', 'zzzzzzzz']);
});

test('a z that would be lost is refused, also across modules', () => {
  const copy = 'module copy(input d, output y); assign y = d; endmodule ';
  const sources = [
    "module top(inout p, input e, a, output y); assign y = a ? p : 1'b0; assign y = e ? a : 1'bz; endmodule",
    `${copy}module top(input e, a, output y); copy u(e ? a : 1'bz, y); pullup(y); endmodule`,
    "module held(input d, output tri1 y); assign y = d; endmodule module top(input e, a, output y); held u(e ? a : 1'bz, y); endmodule",
  ];
  for (const source of sources)
    expect(errorsOf(source)).toMatchObject([
      { code: 'unsupported', message: expect.stringContaining('passes from another net') },
    ]);
});

test('a module that is not defined gets its parameters as they were written, and its ports from their nets', () => {
  const source = `module top(input [1:0] a, output [1:0] y, inout p);
    probe #(.S(-8'sd3), .N(-100000), .U(32'hffffffff), .R(1e-7), .F("1.500000")) u [1:0] (.a(a), .y(y), .p(p)); endmodule`;
  expect(warningsOf(source).map(({ code }) => code)).toEqual(['unknown-module']);
  const top = readChecked(source);
  expect(top.instances.map(({ name }) => name)).toEqual(['u[1]', 'u[0]']);
  expect(top.instances[0].module.ports.map(({ direction, width }) => `${direction} ${width}`)).toEqual([
    'input 1',
    'output 1',
    'inout 1',
  ]);
  expect(emit(top, 'verilog').text.replace(/\s+/g, '')).toContain(
    `.S(-8'sd3),.N(-100000),.U(32'hffffffff),.R(1.0e-7),.F("1.500000")`,
  );
});

test('an array of undefined instances drives a concatenation', () => {
  const top = readChecked('module top(output s, t); probe u [1:0] (.y({s, t})); endmodule');
  expect(top.instances[0].module.ports.map(({ direction }) => direction)).toEqual(['output']);
});
