import { expect, it } from 'vitest';
import { check, Simulator } from '../../../index.js';
import { readChecked } from './reading.js';

it('does not report a branch that a parameter switches off through `&` or `|`', () => {
  const top = readChecked(`
    module top #(parameter FAST = 0) (input a, b, output reg [1:0] y);
      always @* begin
        if ((FAST == 1) & a) y[0] = b; else y[0] = a;
        if ((FAST == 0) | a) y[1] = b; else y[1] = a;
      end
    endmodule`);
  const sim = new Simulator(top, { engine: 'interpreter' });
  sim.set({ a: 1, b: 0 });
  expect(sim.bits('y')).toBe('01');
  expect(check(top)).toEqual([]);
});
