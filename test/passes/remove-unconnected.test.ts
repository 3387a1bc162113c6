import { expect, test } from 'vitest';
import { optimize, RtlNetlist, removeUnconnected, uint } from '../../index.js';
import { build } from './build.js';
import { after, messagesOf, text } from './support.js';

test('dead assignments, cycles, registers and operators go, and ports stay', async () => {
  const m = build((m) => {
    const clk = m.input('clk');
    const a = m.input('a', uint(4));
    const c = m.input('c');
    const y = m.output('y', uint(4), { nopVal: 0 });
    const spin = m.sig('spin', uint(4), { clk, defVal: 0 });
    const left = m.sig('left');
    const right = m.sig('right');
    m.if(c, () => {
      y.assign(a);
      spin.assign(spin.add(1));
    }).elseIf(left, () => spin.assign(a.not()));
    left.assign(right);
    right.assign(left);
    a.mul(a);
  });
  const result = await after(m, removeUnconnected);
  expect(text(result)).toMatchInlineSnapshot(`
    "
    nop y = 0
    if c: y = a
    "
  `);
  expect(result.ports.map(({ name }) => name)).toEqual(['clk', 'a', 'c', 'y']);
  expect(messagesOf(m)).toEqual([]);
});

test('an emptied arm stays where its values would fall into a later one', async () => {
  const m = build((m) => {
    const s = m.input('s', uint(2));
    const dead = m.sig('dead');
    const [w, x, y, z] = ['w', 'x', 'y', 'z'].map((name) => m.output(name, uint(1), { nopVal: 0 }));
    const set = (wire) => () => wire.assign(1);
    m.switch(s).case(0, set(dead)).case(1, set(w));
    m.switch(s).case(0, set(dead)).case(1, set(dead)).default(set(x));
    m.switch(s).case(0, set(dead)).case(3, set(dead)).case('1?', set(y));
    m.if(s.bit(0), set(dead)).elseIf(s.bit(1), set(z)).else(set(dead));
  });
  expect(text(await after(m, removeUnconnected))).toMatchInlineSnapshot(`
    "
    nop w = 0
    nop x = 0
    nop y = 0
    nop z = 0
    switch s:
      case 1: w = 1
    switch s:
      case 0, 1:
      default: x = 1
    switch s:
      case 3:
      case '1?': y = 1
    if s[0]:
    else if s[1]: z = 1
    "
  `);
});

test('emptied cases hold off later ones among many kinds of wildcard', async () => {
  const m = build((m) => {
    const cases = m.switch(m.input('s', uint(70)));
    const dead = m.sig('dead');
    const y = m.output('y', uint(1), { nopVal: 0 });
    for (let at = 0; at < 70; at++)
      cases.case(`${'?'.repeat(69 - at)}1${'?'.repeat(at)}`, () => (at % 2 ? y : dead).assign(1));
  });
  expect((await after(m, removeUnconnected)).statements[0].cases).toHaveLength(70);
});

test('a nopVal that never shows is dead, and so is a register of which only `next` is read', async () => {
  const m = build((m) => {
    const clk = m.input('clk');
    const a = m.input('a');
    m.output('y', uint(1), { nopVal: m.sig('never') }).assign(a);
    const [loaded, held] = ['loaded', 'held'].map((name) => m.sig(name, uint(1), { clk, defVal: 0 }));
    loaded.assign(a);
    m.if(a, () => held.assign(held.not()));
    m.output('z').assign(loaded.next.xor(held.next));
  });
  expect(text(await after(m, removeUnconnected))).toMatchInlineSnapshot(`
    "
    wire loaded_next: uint(1)
    reg held: uint(1) init 0
    flipflop held (rising clk)
    y = a
    loaded_next = a
    if a: held.next = ~held
    z = loaded_next ^ held.next
    "
  `);
});

test('a memory lives through a read port that is used, or through `keep`', async () => {
  const m = build((m) => {
    const clk = m.input('clk');
    const a = m.input('a');
    for (const name of ['used', 'unread', 'kept']) {
      const memory = m.memory(name, uint(1), 2, { attributes: name === 'kept' ? { keep: true } : {} });
      memory.write(a, a, { clk });
      memory.read(0, { name: `${name}_idle` });
      if (name === 'used') m.output('y').assign(memory.read(a, { name: 'word' }));
    }
  });
  expect(text(await after(m, removeUnconnected))).toMatchInlineSnapshot(`
    "
    wire word: uint(1)
    memory used: uint(1)[2]
    memory kept: uint(1)[2] @keep=true
    write used[a] = a when 1 (rising clk)
    read word = used[a]
    write kept[a] = a when 1 (rising clk)
    y = word
    "
  `);
});

test('an instance lives through an output, or through what its module holds at any depth', () => {
  const box = new RtlNetlist('box', { blackBox: true });
  box.input('a');
  const bodies = {
    plain: () => {},
    boxed: (m, a) => m.instance('u', box, { a }),
    asserting: (m, a) => m.assert(a, 'is set'),
    keeping: (m, a) => m.sig('probe', uint(1), { attributes: { keep: true } }).assign(a),
    declining: (m, a) => m.sig('probe', uint(1), { attributes: { keep: 'false' } }).assign(a),
  };
  const module = (name, body) =>
    build((m) => {
      const a = m.input('a');
      for (const port of ['y', 'z']) m.output(port).assign(a);
      body(m, a);
    }, name);
  const m = build((m) => {
    const a = m.input('a');
    for (const [name, body] of Object.entries(bodies)) {
      m.instance(
        name,
        module(`${name}_outer`, (m, a) => m.instance('u', module(name, body), { a })),
        { a, y: m.sig(`${name}_y`) },
      );
    }
    m.instance('kept', module('inner', bodies.plain), { a }, { attributes: { keep: true } });
    m.instance('used', module('inner', bodies.plain), { a, y: m.output('y'), z: m.sig('z') });
  });
  const result = optimize(m, { passes: ['remove-unconnected'] });
  result.validate();
  expect(text(result)).toMatchInlineSnapshot(`
    "
    instance boxed = boxed_outer(a: a)
    instance asserting = asserting_outer(a: a)
    instance keeping = keeping_outer(a: a)
    instance kept = inner(a: a) @keep=true
    instance used = inner(a: a, y: y)
    "
  `);
});

test('the drivers of a bus live if it reaches a port, or a module that is kept can see it', async () => {
  const child = build((m) => {
    const line = m.output('line', uint(1), { pull: 'up' });
    m.output('seen').assign(line);
  }, 'child');
  const m = build((m) => {
    const d = m.input('d');
    const en = m.input('en');
    const line = m.sig('line');
    for (const bus of [m.inout('pad'), m.sig('idle'), line]) bus.drive(d, en);
    m.instance('u', child, { line, seen: m.output('seen') });
  });
  expect(text(await after(m, removeUnconnected))).toMatchInlineSnapshot(`
    "
    bus line: uint(1)
    drive pad = d when en
    drive line = d when en
    instance u = child(line: line, seen: seen)
    "
  `);
});
