import { expect, test } from 'vitest';
import { concat, constant, mux, RtlNetlist, replicate, sint, uint } from '../../index.js';
import { copyDesign } from '../../ir/design/copy.js';
import { printNetlist } from '../../ir/design/print.js';

test('every kind of signal, cell and statement is printed, and a copy prints the same', () => {
  const box = new RtlNetlist('pad cell', { blackBox: true });
  box.inout('pin');
  const m = new RtlNetlist('all');
  const clk = m.input('clk');
  const rst = m.input('rst');
  const a = m.input('a', uint(4));
  const s = m.input('s', sint(2));
  const pads = m.inout('pads', uint(2), { pull: 'up' });
  const r = m.output('r', uint(4), { clk, edge: 'falling', asyncRst: rst, resetActive: 'low', defVal: 1, resetVal: 2 });
  const odd = m.sig('odd\nname', uint(4), { nopVal: constant('1x00'), attributes: { keep: true } });
  const ram = m.memory('ram', uint(4), 4, { init: [7, 8] });
  ram.write(a, odd, { clk, mask: pads });
  pads.bit(0).drive(a.reduceXor(), s.lt(-1));
  m.instance('u', box, { pin: pads.bit(1) }, { parameters: { DRIVE: 8, MODE: 'slow' } });
  m.assert(a.ne(3), 'never "3"', { clk });
  const sum = a.add(ram.read(a));
  m.switch(s)
    .case([-1, '0?'], () => r.assign(mux(rst, sum, sum.neg())))
    .default(() => {
      r.part(a, 2).assign(replicate(rst, 2));
      m.if(rst, () => {})
        .elseIf(clk, () => odd.slice(2, 0).assign(concat(a.bit(pads), constant('01'))))
        .else(() => m.latch('held', sint(4)).assign(s.resize(4).div(ram.read(a, { clk }).asSigned())));
    });
  expect(printNetlist(m)).toMatchInlineSnapshot(`
    "module all
      input clk: uint(1)
      input rst: uint(1)
      input a: uint(4)
      input s: sint(2)
      inout bus pads: uint(2) pull up
      output reg r: uint(4) init 1
      wire "odd\\nname": uint(4) @keep=true
      wire #1: uint(4)
      latch held: sint(4)
      wire #2: uint(4)
      memory ram: uint(4)[4] init [7, 8]
      let %1 = a + #1
      let %2 = r[a +: 2]
      let %3 = "odd\\nname"[2:0]
      flipflop r (falling clk, async low rst to 2)
      nop "odd\\nname" = '1x00'
      write ram[a][1:0] = "odd\\nname"[1:0] when pads[0] (rising clk)
      write ram[a][3:2] = "odd\\nname"[3:2] when pads[1] (rising clk)
      drive pads[0] = reduceXor(a) when s < -1
      instance u = "pad cell"<DRIVE: 8, MODE: "slow">(pin: pads[1])
      assert a != 3 (rising clk) "never \\"3\\""
      read #1 = ram[a]
      read #2 = ram[a] when ((~((s == -1) | (~s[1]))) & (~rst)) & (~clk) (rising clk, old)
      switch s:
        case -1, '0?': r.next = rst ? %1 : (-%1)
        default:
          r.next[a +: 2] = {2{rst}}
          if rst:
          else if clk: "odd\\nname"[2:0] = {a[pads +: 1], uint(2) 1}
          else: held = extend(s, 4) / signed(#2)
    "
  `);
  expect(printNetlist(copyDesign(m))).toBe(printNetlist(m));
  expect(printNetlist(box)).toBe('blackbox "pad cell"\n  inout bus pin: uint(1)\n');
});

test('wires that share an invented name are told apart', () => {
  const m = new RtlNetlist('twins');
  for (let count = 0; count < 2; count++) m.addWire(uint(1), { name: 'x', invented: true });
  m.sig('x');
  expect(printNetlist(m).match(/wire [^:]+/g)).toEqual(['wire x#1', 'wire x#2', 'wire x']);
});
