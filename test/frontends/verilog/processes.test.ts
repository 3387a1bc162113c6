import { describe, expect, test } from 'vitest';
import { emit, Simulator } from '../../../index.js';
import { outputOf } from '../support.js';
import { brief, errorsOf, expectLikeSources, readChecked, warningsOf } from './reading.js';

const clocked = (body: string): string =>
  `module TOP(input clk, rst, en, input [1:0] i, input [3:0] d, output reg [3:0] q, r); ${body} endmodule`;

test('registers, resets and latches behave as in the source', async () => {
  await expectLikeSources({
    'a register that the reset leaves out': clocked(
      'always @(posedge clk or posedge rst) if (rst) q <= 5; else begin q <= q + d; r <= d; end',
    ),
    'a reset of some bits': clocked(
      'always @(posedge clk or posedge rst) if (rst) begin q[2:1] <= 2; r <= 0; end else begin q <= d; r[i] <= en; end',
    ),
    'a reset that is tested last': clocked(
      'always @(posedge clk, negedge rst) begin q <= d; r <= q; if (rst == 0) {q, r} <= 77; end',
    ),
    'a reset value on a wire': clocked(
      "wire [3:0] start = 9; always @(posedge clk or posedge rst) if (rst) {q, r} <= {start, start + 4'd1}; else {q, r} <= {d, q};",
    ),
    'bits of one vector in several blocks': clocked(`
      always @(posedge clk or posedge rst) if (rst) q[1:0] <= 1; else q[1:0] <= d[1:0];
      always @(posedge clk) if (en) q[2] <= d[3];
      always @* q[3] = ^d;
      genvar g; for (g = 0; g < 4; g = g + 1) always @(posedge clk) r[g] <= d[3 - g];`),
    'a non-blocking assignment before a blocking one': clocked(
      'always @(posedge clk) begin if (en) q <= d; q = ~d; r <= q; end',
    ),
    'a loop counter that blocks share': clocked(`integer k;
      always @(posedge clk) for (k = 0; k < 4; k = k + 1) q[k] <= d[3 - k];
      always @* for (k = 0; k < 4; k = k + 1) r[k] = q[k] ^ en;`),
    'a selected bit in a concatenation': clocked("initial q = 0; always @(posedge clk) {r, q[i]} <= d + 5'd3;"),
    'a block that is left early': clocked(`integer k;
      always @* begin : search q = 15; for (k = 0; k < 4; k = k + 1) if (d[k]) begin q = k; disable search; end end
      always @* r = q + 1;`),
    'a latch that later code reads':
      'module TOP(input en, input [3:0] d, output reg [3:0] w, y); always @* begin if (en) w = d; y = w + 1; end endmodule',
    'a label with x':
      "module TOP(input [1:0] s, input a, output reg y); always @* case (s) 0: y = a; 2'bxx: y = 0; default: y = 1; endcase endmodule",
    'words that count up': `module TOP(input clk, a, input [1:0] i, output [3:0] q); reg [0:3] m [0:1];
      initial begin m[0] = 0; m[1] = 3; end always @(posedge clk) m[a][i] <= ~m[a][i]; assign q = m[a]; endmodule`,
    'a real parameter': `module TOP_delay #(parameter real T = 1.0)(output [7:0] n); assign n = $rtoi(T * 50.0e6 + 0.5); endmodule
      module TOP(input a, output [7:0] n); TOP_delay #(400e-9) u(n); endmodule`,
    'a reference into an instance': `module TOP_inner(input [3:0] a); wire [3:0] twice = a << 1; endmodule
      module TOP(input [3:0] d, output [3:0] y); TOP_inner u($signed(d)); assign y = u.twice; endmodule`,
    'defparam and an array of instances': `module TOP_add(input [1:0] a, output [1:0] y); parameter N = 0; assign y = a + N; endmodule
      module TOP(input [3:0] d, output [3:0] y, output [1:0] z); TOP_add #(1) both [1:0] (d, y); TOP_add one(d[1:0], z); defparam one.N = 2; endmodule`,
  });
});

test('two asynchronous resets keep their order, and a load follows its value', () => {
  const top = readChecked(`module top(input clk, clear, load, input [1:0] d, output reg [1:0] q, r);
    always @(posedge load or posedge clk or posedge clear)
      if (clear) q <= 0; else if (load) begin q <= d; r <= 3; end else {q, r} <= {q + 2'd1, q};
  endmodule`);
  const simulator = new Simulator(top, { engine: 'interpreter' });
  const after = (inputs) => {
    simulator.set(inputs);
    return simulator.bits('q') + simulator.bits('r');
  };
  expect(after({ clk: 0, clear: 1, load: 0, d: 2 })).toBe('00xx');
  expect(after({ load: 1 })).toBe('00xx');
  expect(after({ clear: 0 })).toBe('1011');
  after({ load: 0 });
  expect(after({ clk: 1 })).toBe('1110');
});

test.each([
  'if (rst) q[1:0] <= 0; else q[1:0] <= d; q[3:2] <= d[3:2];',
  'if (rst) q[1:0] <= 0; else q[1:0] <= d; if (en) q[3:2] <= d[3:2];',
  'q <= d; if (rst) q[1:0] <= 0;',
])('bits that are assigned outside the test of the reset ignore it: %s', (body) => {
  const source = clocked(`always @(posedge clk or posedge rst) begin ${body} end`);
  expect(warningsOf(source)).toMatchObject([{ message: expect.stringContaining('outside the test of the reset') }]);
  const simulator = new Simulator(readChecked(source), { engine: 'interpreter' });
  const steps = [{ clk: 0, rst: 0, en: 1, d: 15 }, { clk: 1 }, { rst: 1 }, { clk: 0, d: 5 }, { clk: 1 }];
  const seen = steps.map((inputs) => {
    simulator.set(inputs);
    return simulator.bits('q');
  });
  expect(seen.slice(1)).toEqual(['1111', '1100', '1100', '0100']);
});

test.each(['rst | en', '~(~rst & en)'])('an asynchronous reset is found in `%s`', (condition) => {
  const source = clocked(`always @(posedge clk or posedge rst) if (${condition}) q <= 0; else q <= d;`);
  expect(warningsOf(source)).toEqual([]);
  expect(readChecked(source).cells.filter(({ kind }) => kind === 'flipflop')).toHaveLength(1);
});

test('a block stays one tree of if and case', () => {
  const top = readChecked(`module top(input clk, rst, input [1:0] op, input [7:0] d, output reg [7:0] q);
    always @(posedge clk) if (rst) q <= 0; else case (op) 0: q <= d; 1: q <= q + d; endcase
  endmodule`);
  expect(emit(top, 'verilog').text.replace(/\s+/g, ' ')).toContain(
    "if (rst) begin q <= 8'd0; end else begin case (op) 2'd0: q <= d; 2'd1: q <= d + q;",
  );
});

test('a register that loads `x` by default needs no enable', () => {
  const top = readChecked(`module top(input clk, en, input [7:0] d, output reg [7:0] q);
    always @(posedge clk) begin q <= 'bx; if (en) q <= d; end endmodule`);
  expect(emit(top, 'verilog').text).toContain("q <= 8'bx;");
  expect(emit(top, 'yosys-json').text.match(/"type": "[^"]+"/g)).toEqual(['"type": "$dff"']);
});

test('an `integer` that holds little is cut to size', () => {
  const top = readChecked(`module top(input clk, go, output y); integer state = 0; assign y = state == 2;
    always @(posedge clk) case (state) 0: if (go) state <= 1; 1: state <= 2; default: state <= 0; endcase endmodule`);
  expect(emit(top, 'verilog').text).toContain("reg [1:0] state = 2'd0;");
});

describe('where synthesis and simulation differ', () => {
  test('a complete case makes no latch', () => {
    const source = `module top(input [1:0] s, input a, output reg y);
      always @* (* full_case *) case (s) 0: y = a; 1: y = ~a; endcase endmodule`;
    expect(warningsOf(source).map(({ code }) => code)).toEqual(['synthesis-mismatch']);
    const top = readChecked(source);
    expect([outputOf(top, 'y', { s: 1, a: 0 }), outputOf(top, 'y', { s: 2, a: 0 })]).toEqual(['1', 'x']);
    expect(top.findSignal('y').latch).toBe(false);
  });

  test.each([
    ['always @(a) y = a & b;', /lacks `b`/],
    ['always @(posedge a or posedge b) begin if (b) y <= 0; if (c) y <= 1; end', /follows a signal/],
    ['always @* begin y = a; #1 y = b; end', /delay is ignored/],
    [
      'reg q; always @(posedge a or posedge b) begin y <= c; if (b) q <= 0; else q <= c; end',
      /outside the test of the reset/,
    ],
  ])('%s gets a warning', (body, message) => {
    const warnings = warningsOf(`module top(input a, b, c, output reg y); ${body} endmodule`);
    expect(warnings).toMatchObject([{ code: 'synthesis-mismatch', message: expect.stringMatching(message) }]);
  });
});

test.each([
  ['always @(posedge a) y <= 0; always @(posedge b) y <= 1;', /^multiple-drivers 2:\d+ `y` has two drivers/],
  ['always @(posedge a or posedge b) y <= 0;', /^unsupported 2:\d+ .* two clocks/],
  ['always @(posedge a or b) y <= b;', /^unsupported 2:\d+ .* edges and levels/],
  ['initial y = a;', /^unsupported 2:13 .* depends on the signal `a`/],
])('%s is refused', (body, expected) => {
  expect(errorsOf(`module top(input a, b, output reg y);\n${body} endmodule`).map(brief)).toEqual([
    expect.stringMatching(expected),
  ]);
});
