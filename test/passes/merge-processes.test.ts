import { expect, test } from 'vitest';
import { fillEnclosure, mergeProcesses, statementsToProcesses, uint } from '../../index.js';
import { build, wires } from './build.js';
import { after, text } from './support.js';

const merged = (body) => after(build(body), statementsToProcesses, fillEnclosure, mergeProcesses);
const statementsIn = (netlist) => text(netlist).replace(/^(flipflop|latch) .*\n/gm, '');
const namesIn = ({ statements }) => statements.map(({ name }) => name);

test('the processes of one clock and reset merge, and neighbours of one structure fuse', async () => {
  const result = await merged((m) => {
    const [clk, rst, en, go] = ['clk', 'rst', 'en', 'go'].map((name) => m.input(name));
    const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => m.output(name, uint(1), { clk, defVal: 0 }));
    const other = m.output('other', uint(1), { clk, syncRst: rst, defVal: 0 });
    m.if(en, () => m.if(go, () => a.assign(a.not())));
    m.if(en, () => other.assign(a));
    b.assign(0);
    m.if(en, () => m.if(go, () => b.assign(a))).else(() => b.assign(c));
    m.if(go, () => c.assign(b));
    d.assign(c);
  });
  expect(statementsIn(result)).toMatchInlineSnapshot(`
    "
    process a_b_etc (rising clk):
      b.next = 0
      if en:
        if go:
          a.next = ~a
          b.next = a
      else: b.next = c
      if go: c.next = b
      d.next = c
    process other (rising clk, sync rst):
      if en: other.next = a
    "
  `);
});

test('fusing never lets a statement overtake another of its own process', async () => {
  const result = await merged((m) => {
    const [clk, c, d] = ['clk', 'c', 'd'].map((name) => m.input(name));
    const [x, y] = ['x', 'y'].map((name) => m.output(name, uint(2), { clk, defVal: 0 }));
    for (const [at, condition] of [c, d, c].entries()) m.if(condition, () => x.assign(at + 1));
    for (const [at, condition] of [d, c, d].entries()) m.if(condition, () => y.assign(at + 1));
  });
  expect(statementsIn(result)).toMatchInlineSnapshot(`
    "
    process x_y (rising clk):
      if c: x.next = 1
      if d:
        x.next = 2
        y.next = 1
      if c:
        x.next = 3
        y.next = 2
      if d: y.next = 3
    "
  `);
});

test('combinational processes of one structure merge, and lone assignments stay continuous', async () => {
  const result = await merged((m) => {
    const s = m.input('s', uint(2));
    const a = m.input('a');
    const [w, x, y, z] = wires(m, 'w', 'x', 'y', 'z');
    w.assign(a);
    m.switch(s).case(1, () => x.assign(1));
    m.switch(s).case(2, () => y.assign(1));
    m.switch(s).case(1, () => z.assign(w));
  });
  expect(statementsIn(result)).toMatchInlineSnapshot(`
    "
    w = a
    process x_z (s, w):
      x = 0
      z = 0
      switch s:
        case 1:
          x = 1
          z = w
    process y (s):
      y = 0
      switch s:
        case 2: y = 1
    "
  `);
});

test('a latch, and a process that another one feeds, stay apart', async () => {
  const result = await merged((m) => {
    const c = m.input('c');
    const d = m.input('d');
    const [x, between, y, z] = wires(m, 'x', 'between', 'y', 'z');
    m.if(c, () => x.assign(1));
    m.if(d, () => between.assign(x));
    m.if(c, () => y.assign(between));
    m.if(c, () => z.assign(d));
    m.if(c, () => m.latch('held').assign(d));
  });
  expect(namesIn(result)).toEqual(['x_z', 'between', 'y', 'held']);
});

test('of two merges that would close a cycle together, one is made', async () => {
  const result = await merged((m) => {
    const c = m.input('c');
    const d = m.input('d');
    const [p, q, r, s] = wires(m, 'p', 'q', 'r', 's');
    m.if(c, () => p.assign(1));
    m.if(c, () => q.assign(r));
    m.if(d, () => r.assign(1));
    m.if(d, () => s.assign(p));
  });
  expect(namesIn(result)).toHaveLength(3);
});
