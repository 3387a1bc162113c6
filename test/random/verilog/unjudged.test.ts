/** What the generator avoids because Icarus 11 or Verilator 5.006 gets it wrong. The values come from IEEE 1800-2017. */
import { describe, expect, test } from 'vitest';
import { readVerilog } from '../../../frontends/verilog/read.js';
import { optimize, type Simulator } from '../../../index.js';
import { interpret } from '../../support/interpreter.js';
import { quiet } from './compare.js';

/** Checks the output `y` for each `i` and `j` from -8 to 7, as read and optimised. `wanted` may leave a case open. */
function expectValues(body: string, wanted: (i: number, j: number) => number | undefined, children = ''): void {
  const text = `${children} module m(input clk, clear, input signed [3:0] i, j, output logic [31:0] y); ${body} endmodule`;
  const netlist = readVerilog({ 'm.sv': text }, { top: 'm' });
  const run = (simulator: Simulator, i: number, j: number): unknown => {
    for (const clear of [1, 0]) {
      simulator.set({ i, j, clear, clk: 0 });
      simulator.set('clk', 1);
    }
    return simulator.bits('y');
  };
  for (const simulator of [netlist, optimize(netlist, quiet)].map(interpret)) {
    for (let i = -8; i < 8; i++) {
      for (let j = -8; j < 8; j++) {
        const value = wanted(i, j);
        if (value === undefined) continue;
        expect(run(simulator, i, j), `i = ${i}, j = ${j}`).toBe((value >>> 0).toString(2).padStart(32, '0'));
      }
    }
  }
}

const within = (value: number, low: number, high: number): boolean => value >= low && value <= high;

const processes = {
  combinational: (clear: string, write: string) => `always_comb begin ${clear} ${write} end`,
  clocked: (clear: string, write: string) =>
    `always @(posedge clk) if (clear) begin ${clear} end else ${write}`.replaceAll(' = ', ' <= '),
};

describe.each(Object.entries(processes))('in a %s process, a write out of range does nothing', (_, process) => {
  test.each(['[1:3][-1:0]', '[3:1][0:-1]', '[1:3][0:-1]'])('in either dimension of an array %s', (ranges) => {
    expectValues(
      `logic [1:0] a ${ranges}; ${process('foreach (a[p, q]) a[p][q] = 0;', 'a[i][j] = 1;')}
       assign y = {a[3][0], a[3][-1], a[2][0], a[2][-1], a[1][0], a[1][-1]};`,
      (i, j) => (within(i, 1, 3) && within(j, -1, 0) ? 4 ** (2 * (i - 1) + j + 1) : 0),
    );
  });

  test('to the bits outside a word', () => {
    expectValues(
      `logic [5:2] a [7:6]; ${process('a[6] = 0; a[7] = 0;', "a[i][j +: 3] = '1;")} assign y = {a[7], a[6]};`,
      (i, j) => (within(i, 6, 7) && j >= 0 ? (((7 << j) >> 2) & 15) << (4 * (i - 6)) : 0),
    );
  });

  test('to the bits outside an element of a packed array', () => {
    expectValues(`logic [1:3][0:3] a; ${process('a = 0;', "a[i][j -: 2] = '1;")} assign y = a;`, (i, j) =>
      within(i, 1, 3) && within(j, 0, 4) ? ((24 >> j) & 15) << (4 * (3 - i)) : 0,
    );
  });

  test('to the bits outside a member', () => {
    expectValues(
      `struct packed { logic [1:0] p; logic [3:0] q; logic [1:0] r; } a [2];
       ${process('a[0] = 0; a[1] = 0;', "a[i].q[j +: 2] = '1;")} assign y = {a[1], a[0]};`,
      (i, j) => (within(i, 0, 1) && within(j, -1, 3) ? (((3 << (j + 1)) >> 1) & 15) << (2 + 8 * i) : 0),
    );
  });
});

test('one unsigned label makes the subject and all labels of a case unsigned', () => {
  expectValues(
    "always_comb case (i) 8: y = 1; 5'd9: y = 2; j: y = 3; 2'sb10: y = 4; -1: y = 5; default: y = 0; endcase",
    (i, j) => [-8, -7, j, 2].indexOf(i) + 1,
  );
});

test('a signed label outside the range of a signed subject matches nothing', () => {
  expectValues("always_comb case (i) 6'sd8, 9: y = 1; -7: y = 2; default: y = 0; endcase", (i) => (i === -7 ? 2 : 0));
});

test('an `x` in a label of `case inside` is a wildcard, and a range may be signed', () => {
  expectValues(
    "always_comb case (i) inside 4'sb01x?: y = 1; [-3:1]: y = 2; [j:3]: y = 3; default: y = 0; endcase",
    (i, j) => [i >= 4, within(i, -3, 1), within(i, j, 3)].indexOf(true) + 1,
  );
});

test('a port and a parameter widen their expressions', () => {
  expectValues(
    "c #(.P(3'sh6 <<< 2)) u (i * j, y);",
    (i, j) => i * j - 8,
    'module c #(parameter [31:0] P = 0) (input [31:0] a, output [31:0] y); assign y = a + P; endmodule',
  );
});

test('an output of a task is assigned with its own sign', () => {
  expectValues('task t(output signed [3:0] o); o = i; endtask always_comb t(y);', (i) => i);
});

test('the base of a power takes the sign of the expression', () => {
  expectValues("assign y = 1'b0 + i ** j[1:0];", (i, j) => (i & 15) ** (j & 3));
  expectValues("assign y = 3'd0 ** j[1:0];", (_, j) => 0 ** (j & 3));
});

test('a wide division by 1, and a wide negative power', () => {
  expectValues("assign y = ({i, 66'd0} / j[1:0]) >> 66;", (i, j) => (j & 3 ? (i & 15) / (j & 3) : undefined));
  expectValues("assign y = 70'(i) ** j;", (i, j) => (i === 0 && j < 0 ? undefined : Math.trunc(i ** j)));
});

test('the amount of `>>>=` keeps its width and has no sign', () => {
  expectValues('logic [2:0] a; always_comb begin a = i; a >>>= j; y = a; end', (i, j) => (i & 7) >> (j & 15));
});

test('a stream of 32 bits in slices of 8, as a source and as a target', () => {
  const swapped = (i: number, j: number): number => ((j & 255) << 24) | (i & 255);
  expectValues("assign y = {<< 8 {8'(i), 16'd0, 8'(j)}};", swapped);
  expectValues("always_comb {<< 8 {y}} = {8'(i), 16'd0, 8'(j)};", swapped);
});

test('a constant function writes selects of any range, and nothing out of range', () => {
  expectValues(
    `function automatic [7:4] f(int n); f = 0; f[n] = 1; f[n + 1 +: 2] = 2; endfunction
     localparam P = {f(4), f(6), f(2)}; assign y = P;`,
    () => 0x541,
  );
});
