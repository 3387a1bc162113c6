import { expect, test } from 'vitest';
import { RtlNetlist, sint, uint } from '../../index.js';
import { casesOf, design } from '../support/designs.js';
import { expectAgreement } from '../support/differential.js';

test('`asyncSet` loads all ones, between the two resets in strength and at their level', () => {
  const netlist = design('settable', (m) => {
    const [clk, asyncRst, asyncSet, syncRst] = ['clk', 'clear_n', 'preset_n', 'rst_n'].map((name) => m.input(name));
    const state = m.sig('state', sint(3), { clk, asyncRst, asyncSet, syncRst, resetActive: 'low', defVal: 2 });
    state.assign(1);
    return { q: state };
  });
  const vectors = [
    { set: { clear_n: 1, preset_n: 1, rst_n: 1 }, tick: 1, expect: { q: 1 } },
    { set: { preset_n: 0 }, expect: { q: -1 } },
    { set: { rst_n: 0 }, tick: 1, expect: { q: -1 } },
    { set: { clear_n: 0 }, expect: { q: 2 } },
    { set: { clear_n: 1 }, expect: { q: -1 } },
    { set: { preset_n: 1 }, tick: 1, expect: { q: 2 } },
  ];
  return expectAgreement(casesOf(netlist, vectors, {}, 0));
});

test.each([0, 4, 12])('a `laneWidth` of %i does not suit a mask of two bits on a word of 12', (laneWidth) => {
  const m = new RtlNetlist('m');
  const options = { clk: m.input('clk'), mask: m.input('mask', uint(2)), laneWidth };
  expect(() => m.memory('words', uint(12), 2).write(0, 0, options)).toThrow('one bit for each lane');
});
