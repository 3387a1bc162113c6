import { expect, it } from 'vitest';
import { emit, enumeration, RtlNetlist, uint } from '../../../index.js';
import { expectAgreement, ghdl } from '../../support/differential.js';

function levels() {
  const m = new RtlNetlist('levels');
  const speed = m.input('speed', enumeration('Speed', ['Slow', 'Brisk', 'Fast']));
  const level = m.output('level', uint(4));
  speed.match({ Slow: () => level.assign(3), Brisk: () => level.assign(5), Fast: () => level.assign(9) });
  return m;
}

it('declares no constant that only a comment names', () => {
  const { text } = emit(levels(), 'verilog');
  expect(text).toContain('default /* Speed_Fast */');
  expect(text.match(/(?<=localparam \S+ )\w+/g)).toEqual(['Speed_Slow', 'Speed_Brisk']);
});

it('names the members in a VHDL case over a port', () =>
  expect(emit(levels(), 'vhdl').text.match(/(?<=when .* -- )\w+/g)).toEqual([
    'Speed_Slow',
    'Speed_Brisk',
    'Speed_Fast',
  ]));

it('spells a case of one bit that no member has', () => {
  const m = new RtlNetlist('lone');
  const [only] = m.input('e', enumeration('E', ['A'])).signals;
  const y = m.output('y', uint(2), { nopVal: 2 });
  m.switch(only).case(1, () => y.assign(1));
  const vectors = [{ set: { e: 0 } }];
  return expectAgreement([{ name: 'lone', netlist: m, vectors, options: { optimize: false } }], [ghdl()]);
});
