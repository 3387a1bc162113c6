/** Faults of the reader that the work on random Verilog has found. */
import { expect, test } from 'vitest';
import { interpret } from '../../support/interpreter.js';
import { readChecked } from './reading.js';

test.each([
  { ranges: '[1:3]', word: '[i]', exists: (i: number) => i >= 1 && i <= 3 },
  { ranges: '[3:0]', word: '[i]', exists: (i: number) => i >= 0 && i <= 3 },
  { ranges: '[1:3][2]', word: '[i][j]', exists: (i: number, j: number) => i >= 1 && i <= 3 && j >= 0 && j <= 1 },
])('a two-state memory $ranges reads as 0 out of range', ({ ranges, word, exists }) => {
  const top = readChecked({
    'm.sv': `module m(input clk, input signed [3:0] i, j, output [3:0] y, output top);
      bit [3:0] a ${ranges};
      always @(posedge clk) a${word} <= 9;
      assign y = a${word}, top = a${word}[3];
    endmodule`,
  });
  expect(top.cells.map(({ kind }) => kind)).toContain('read');
  const simulator = interpret(top);
  for (let i = -8; i < 8; i++) {
    for (let j = -8; j < 8; j++) {
      simulator.set({ i, j });
      simulator.tick();
      expect(simulator.bits('y') + simulator.bits('top'), `${i}, ${j}`).toBe(exists(i, j) ? '10011' : '00000');
    }
  }
});
