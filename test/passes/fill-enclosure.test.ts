import { expect, test } from 'vitest';
import { fillEnclosure, statementsToProcesses, uint } from '../../index.js';
import { build, wires } from './build.js';
import { after, text } from './support.js';

const filled = async (body) => text(await after(build(body), statementsToProcesses, fillEnclosure));

test('a lone missing else is filled, and otherwise one default comes first', async () => {
  const result = await filled((m) => {
    const [a, c, d] = ['a', 'c', 'd'].map((name) => m.input(name));
    const x = m.output('x', uint(1), { nopVal: a });
    const [y, z, full] = wires(m, 'y', 'z', 'full');
    m.if(c, () => x.assign(1)).elseIf(d, () => x.assign(0));
    m.if(c, () => m.if(d, () => y.assign(1)));
    m.switch(a)
      .case(0, () => [z.assign(1), full.assign(c)])
      .case(1, () => full.assign(d));
  });
  expect(result).toMatchInlineSnapshot(`
    "
    process x (a, c, d):
      if c: x = 1
      else if d: x = 0
      else: x = a
    process y (c, d):
      y = 0
      if c:
        if d: y = 1
    process z_full (a, c, d):
      z = 0
      switch a:
        case 0:
          z = 1
          full = c
        case 1: full = d
    "
  `);
});

test('a register holds without a filler, and takes a nopVal that it was given', async () => {
  const result = await filled((m) => {
    const clk = m.input('clk');
    const c = m.input('c');
    const [held, pulse] = [{}, { nopVal: 0 }].map((more, at) =>
      m.output(at ? 'pulse' : 'held', uint(1), { clk, defVal: 0, ...more }),
    );
    m.if(c, () => [held.assign(1), pulse.assign(1)]);
    m.output('delayed', uint(1), { clk, defVal: 0, nopVal: c });
  });
  expect(result).toMatchInlineSnapshot(`
    "
    flipflop held (rising clk)
    flipflop pulse (rising clk)
    flipflop delayed (rising clk)
    process held_pulse (rising clk):
      if c:
        held.next = 1
        pulse.next = 1
      else: pulse.next = 0
    process delayed (rising clk):
      delayed.next = c
    "
  `);
});

test('a wire that nothing drives takes its nopVal, else its defVal, else x', async () => {
  const result = await filled((m) => {
    m.output('first', uint(2), { nopVal: 1, defVal: 2 });
    m.output('second', uint(2), { defVal: 2 });
    m.output('third', uint(2));
    m.latch('never', uint(2), { defVal: 3 });
    m.inout('floating');
  });
  expect(result).toMatchInlineSnapshot(`
    "
    wire never: uint(2) init 3
    first = 1
    second = 2
    third = 'xx'
    never = 3
    "
  `);
});

test('alone, it fills just the bits that slices and dynamic writes leave open', async () => {
  const m = build((m) => {
    const a = m.input('a', uint(2));
    const c = m.input('c');
    const x = m.output('x', uint(6), { nopVal: 0b101101 });
    const y = m.output('y', uint(4), { nopVal: 0 });
    x.slice(1, 0).assign(a);
    m.if(c, () => x.slice(3, 2).assign(a));
    y.bit(a).assign(1);
  });
  expect(text(await after(m, fillEnclosure))).toMatchInlineSnapshot(`
    "
    let %1 = x[1:0]
    let %2 = x[3:2]
    let %3 = y[a +: 1]
    x[1:0] = a
    x[3:2] = 3
    if c: x[3:2] = a
    y = 0
    y[a +: 1] = 1
    x[5:4] = 2
    "
  `);
});
