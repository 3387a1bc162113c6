import { describe, expect, test } from 'vitest';
import { check } from '../../../index.js';
import { outputOf } from '../support.js';
import { brief, errorsOf, readChecked, warningsOf } from './reading.js';

const resultOf = (source, options?) => Number.parseInt(outputOf(readChecked(source, options), 'y'), 2);
const giving = (value: string, before = '', inside = ''): string =>
  `${before}\nmodule top(output [31:0] y); ${inside}\nassign y = ${value};\nendmodule`;

describe('the preprocessor', () => {
  test.each([
    ['`ADD(1, `ADD(2, 3))', '`define ADD(a, b) (a + b)', 6],
    ['`ADD(1) + `ADD(, 2)', '`define ADD(a = 10, b = 20) (a + b)', 33],
    ["`PICK({2'd1, 2'd2}, 0)", '`define PICK(a, b) \\\n  a // the first \\\n  + b', 6],
    ['`JOIN(1, 2)', '`define JOIN(a, b) a``b', 12],
    ['`TEXT(A)', '`define TEXT(a) `"a`"', 65],
    ['`NOTED(4)', '`define NOTED(a) /``* uses `"a`" *``/ a', 4],
    ["`WIDTH'd300", '`define WIDTH 8', 44],
    ['`ifdef A 1 `elsif B `ifndef C 2 `else 3 `endif `else 4 `endif', '`define A\n`define B\n`undef A', 2],
    ['`ifdef SYNTHESIS 1 `endif + `ifdef YOSYS 2 `endif', '', 3],
    ['1 /* synthesis translate_off */ + 2 /* synthesis translate_on */', '', 1],
    ['`__LINE__', '', 3],
  ])('%s', (value, before, expected) => {
    expect(resultOf(giving(value, before))).toBe(expected);
  });

  test('takes macros from the options, and leaves out predefined ones', () => {
    expect(
      resultOf(giving('`ifdef SYNTHESIS 1 `else `N `endif'), { defines: { N: '7' }, undefine: ['SYNTHESIS'] }),
    ).toBe(7);
  });

  test('finds an include beside the file that names it', () => {
    expect(resultOf({ 'rtl/top.v': giving('`N', '`include "n.vh"'), 'rtl/n.vh': '\uFEFF`define N \\\r\n 5\r\n' })).toBe(
      5,
    );
  });
});

test('old code may use a name before its declaration, and SystemVerilog keywords as names', () => {
  expect(resultOf(giving('bit + do; wire [3:0] bit = 3, do = 4'))).toBe(7);
});

test('parameters of the top take numbers, literals, reals and strings', () => {
  const source = giving('N + L + $rtoi(R * 2) + S', '', 'parameter N = 0, L = 0, R = 0.0, S = "";');
  expect(resultOf(source, { parameters: { N: -1, L: "8'h10", R: 1.5, S: 'A' } })).toBe(83);
  expect(errorsOf(source, { parameters: { M: 1 } })).toMatchObject([{ code: 'parameter' }]);
});

describe('errors', () => {
  test('come several at once, each with its line and column', () => {
    const source = 'module top(input a, output y, z);\n  assign y = a +;\n  wire w = a;\n  assign z = (a;\nendmodule';
    expect(errorsOf(source).map(({ code, spans }) => `${code} ${spans[0].line}:${spans[0].column}`)).toEqual([
      'syntax 2:17',
      'syntax 4:16',
    ]);
    const wrong = 'module top(input [3:0] a, output y, z);\n  assign y = a[0 +: 0];\n  assign z = a.b;\nendmodule';
    expect(errorsOf(wrong).map(brief)).toEqual([
      expect.stringMatching(/^verilog 2:\d+ the width of a part-select/),
      expect.stringMatching(/^verilog 3:\d+ only a struct/),
    ]);
  });

  test('lead through macros and includes', () => {
    const [{ spans }] = errorsOf({
      'top.v': '`define BAD(x) x + missing\nmodule top(output y);\n`include "body.vh"\nendmodule',
      'body.vh': '\n  assign y = `BAD(1);',
    });
    expect(spans.map(({ file, line, column, label }) => `${file}:${line}:${column} ${label}`)).toEqual([
      'body.vh:2:14 undefined',
      'top.v:1:20 in this macro',
      'top.v:3:1 included here',
    ]);
  });

  test.each([
    ['always @* fork y = a; join', '`fork`'],
    [
      'reg n; function f; n = ~n; f = n; endfunction reg [1:0] v; always @(posedge a) v[f()] += 1;',
      'an assignment inside the target of `+=`',
    ],
    ['tran t(a, y);', 'the switch `tran`'],
    ['always begin @(posedge a) y = 1; @(negedge a) y = 0; end', 'waiting for an event in the middle of a process'],
    ['real r; always @* begin r = a; y = r > 0.5; end', 'a real number that is no constant'],
  ])('name the construct in %s', (body, construct) => {
    expect(errorsOf(`module top(input a, output reg y); ${body} endmodule`)).toMatchObject([
      { code: 'unsupported', message: `rtlc does not support ${construct}` },
    ]);
  });

  test('stay out of modules that the top does not use', () => {
    const bench = 'module bench; class c; endclass initial fork #1 $finish; join endmodule';
    expect(resultOf(giving('3', bench), { top: 'top' })).toBe(3);
  });

  test('an undeclared net is a warning', () => {
    expect(warningsOf(giving('t', '', 'assign t = 1;')).map(brief)).toEqual([
      'implicit-net 2:37 `t` is not declared, so it is a wire of one bit',
    ]);
  });
});

describe('limits', () => {
  const doubling = Array.from({ length: 40 }, (_, at) => `\`define M${at + 1} \`M${at} \`M${at}`).join('\n');
  test.each([
    ['an endless macro', giving('`A', '`define A `A')],
    ['a macro that doubles 1,000,000 times', giving('`M40', `\`define M0 1\n${doubling}`)],
    ['an endless include', { 'top.v': '`include "top.v"' }],
    [
      'an endless function',
      giving('f(1)', '', 'function automatic integer f(input integer n); f = f(n + 1); endfunction'),
    ],
    ['a loop of over 2,000,000 turns', giving('0', '', 'integer i; initial for (i = 0; i >= 0; i = i) ;')],
    ['a generate loop of over 200,000 turns', giving('0', '', 'for (genvar g = 0; g >= 0; g++) begin end')],
    ['an endless hierarchy', 'module top #(parameter N = 0)(output y); top #(N + 1) u(y); endmodule'],
    ['a huge vector', giving('0', '', 'wire [2**30:0] w;')],
    ['a huge memory', giving('m[y]', '', 'reg [7:0] m [0:2**31-1];')],
    ['a huge replication', giving("{2**30{1'b1}}")],
    ['deep brackets', giving(`${'('.repeat(5000)}1${')'.repeat(5000)}`)],
  ])('stop %s', (_, source) => {
    expect(errorsOf(source).at(-1)).toMatchObject({
      code: 'limit',
      spans: expect.arrayContaining([expect.objectContaining({ line: expect.any(Number) })]),
    });
  });

  test('let 10,000 else-if arms and 100,000 terms through', () => {
    const arms = Array.from({ length: 10_000 }, (_, at) => `if (a == ${at}) y = ${at * 2}; else`).join('\n');
    const chain = readChecked(`module top(input [15:0] a, output reg [15:0] y); always @* ${arms} y = 1; endmodule`);
    expect(Number.parseInt(outputOf(chain, 'y', { a: 9999 }), 2)).toBe(19_998);
    const sum = readChecked(
      `module top(input [31:0] a, output [31:0] y); assign y = a${' + a'.repeat(99_999)}; endmodule`,
    );
    expect(Number.parseInt(outputOf(sum, 'y', { a: 3 }), 2)).toBe(300_000);
  });
});

describe('the lints', () => {
  const findings = (body: string) =>
    check(
      readChecked({
        'top.sv': `module top(input clk, rst, go, input [1:0] s, output logic [1:0] y);\n${body} endmodule`,
      }),
      { lints: { 'unused-input': 'allow' } },
    );

  test('find a branch that never runs, unless a copy of it does', () => {
    expect(findings("always @* casez (s) 2'b1?: y = 1;\n 3: y = 2; default: y = 0; endcase").map(brief)).toEqual([
      'unreachable-branch 3:5 a case never runs, because earlier cases match all its values',
    ]);
    expect(findings('always @* begin y = 0; for (int i = 0; i < 2; i++) if (s[0]) if (!s[i]) y = 1; end')).toEqual([]);
    expect(findings('localparam ON = 0; always @* if (ON && go) y = 1; else y = s;')).toEqual([]);
  });

  const machine = (last: string): string => `typedef enum logic [1:0] {IDLE, BUSY, DONE} phase_t; phase_t now, next;
    always_ff @(posedge clk) if (rst) now <= IDLE; else now <= next;
    always_comb begin next = now; case (now) IDLE: if (go) next = BUSY; BUSY: next = ${last}; DONE: next = IDLE; endcase end
    assign y = now;`;

  test('find a state that is never reached', () => {
    expect(findings(machine('IDLE')).map(({ message }) => message)).toEqual(['`now` never reaches the state `DONE`']);
    expect(findings(machine('DONE'))).toEqual([]);
  });

  test('take an `if` with a constant for a synchronous reset', () => {
    const top = readChecked(`module top(input clk, rst, d, output reg kept, cleared);
      always @(posedge clk) begin kept <= d; cleared <= d; if (rst) cleared <= 0; end endmodule`);
    expect(check(top, { lints: { 'missing-reset': 'warn' } })).toMatchObject([
      { message: expect.stringContaining('`kept`') },
    ]);
  });

  test('give advice in terms of Verilog', () => {
    expect(findings('')).toMatchObject([{ code: 'undriven', help: expect.stringContaining('an `always` block') }]);
  });
});
