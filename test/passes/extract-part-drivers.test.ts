import { expect, test } from 'vitest';
import { concat, constant, extractPartDrivers, optimize, Simulator, sint, uint } from '../../index.js';
import { interpret } from '../support/interpreter.js';
import { build } from './build.js';
import { after, messagesOf, text } from './support.js';

test('a vector is cut at every boundary, and its slices read the pieces', async () => {
  const m = build((m) => {
    const a = m.input('a', uint(6));
    const b = m.input('b', uint(4));
    const c = m.input('c');
    const x = m.output('x', sint(8), { nopVal: -91 });
    x.slice(5, 0).assign(a);
    m.if(c, () => x.slice(7, 4).assign(b));
    m.output('y', uint(3)).assign(x.slice(4, 2));
  });
  expect(text(await after(m, extractPartDrivers))).toMatchInlineSnapshot(`
    "
    wire x_3_0: uint(4)
    wire x_5_4: uint(2)
    wire x_7_6: uint(2)
    let %1 = {x_5_4, x_3_0}
    let %2 = {x_7_6, x_5_4}
    nop x_3_0 = 5
    nop x_5_4 = 2
    nop x_7_6 = 2
    x_3_0 = a[3:0]
    x_5_4 = a[5:4]
    if c:
      x_5_4 = b[1:0]
      x_7_6 = b[3:2]
    x = signed({x_7_6, x_5_4, x_3_0})
    y = {x_5_4[0], x_3_0[3:2]}
    "
  `);
});

test('a register becomes a wire over smaller registers, each with its share of every value', async () => {
  const m = build((m) => {
    const clk = m.input('clk');
    const rst = m.input('rst');
    const a = m.input('a', uint(4));
    const attributes = { keep: true, ASYNC_REG: 'TRUE' };
    const r = m.sig('r', uint(8), { clk, syncRst: rst, defVal: 0x12, resetVal: 0x34, nopVal: 0x56, attributes });
    m.if(a.bit(0), () => r.slice(3, 0).assign(a));
    m.output('q', uint(8)).assign(r);
    m.output('soon', uint(8)).assign(r.next);
  });
  expect(text(await after(m, extractPartDrivers))).toMatchInlineSnapshot(`
    "
    wire r_next: uint(8)
    wire r: uint(8) @keep=true @ASYNC_REG="TRUE"
    reg r_3_0: uint(4) init 2 @keep=true @ASYNC_REG="TRUE"
    reg r_7_4: uint(4) init 1 @keep=true @ASYNC_REG="TRUE"
    flipflop r_3_0 (rising clk, sync rst to 4)
    nop r_3_0.next = 6
    flipflop r_7_4 (rising clk, sync rst to 3)
    nop r_7_4.next = 5
    if a[0]: r_3_0.next = a
    r = {r_7_4, r_3_0}
    r_next = {r_7_4.next, r_3_0.next}
    q = r
    soon = r_next
    "
  `);
});

test('a registered port keeps its place and its connections', async () => {
  const child = build((m) => {
    const q = m.output('q', uint(2), { clk: m.input('clk'), defVal: 2 });
    q.bit(0).assign(m.input('d'));
  }, 'child');
  const m = build((m) => m.instance('u', child, { clk: m.input('clk'), d: m.input('d'), q: m.output('q', uint(2)) }));
  const { module } = (await after(m, extractPartDrivers)).instances[0];
  expect(module.ports.map((port) => [port.name, port.isRegister()])).toEqual([
    ['clk', false],
    ['q', false],
    ['d', false],
  ]);
  expect(module.findSignal('q')).toBe(module.ports[1]);
});

test('the pieces of a latch are latches', async () => {
  const m = build((m) => {
    const held = m.latch('held', uint(2), { defVal: 2 });
    m.if(m.input('en'), () => held.bit(0).assign(m.input('d')));
    m.output('q', uint(2)).assign(held);
  });
  expect(text(await after(m, extractPartDrivers))).toMatchInlineSnapshot(`
    "
    wire held: uint(2)
    latch held_0: uint(1) init 0
    latch held_1: uint(1) init 1
    if en: held_0 = d
    held = {held_1, held_0}
    q = held
    "
  `);
  expect(messagesOf(m)).toEqual([]);
});

test('overwritten pieces go quietly, and only a whole assignment that is wiped out is a finding', async () => {
  const writes = (last) =>
    build((m) => {
      const a = m.input('a', uint(4));
      const x = m.output('x', uint(4));
      x.assign(0);
      x.slice(1, 0).assign(a.slice(3, 2));
      x.slice(3, last).assign(a.slice(3 - last, 0));
    });
  expect(text(await after(writes(1), extractPartDrivers))).toMatchInlineSnapshot(`
    "
    wire x_0: uint(1)
    wire x_1: uint(1)
    wire x_3_2: uint(2)
    let %1 = a[3:2]
    let %2 = a[2:0]
    let %3 = {x_1, x_0}
    let %4 = {x_3_2, x_1}
    x_0 = a[2]
    x_1 = a[0]
    x_3_2 = a[2:1]
    x = {x_3_2, x_1, x_0}
    "
  `);
  expect(messagesOf(writes(1))).toEqual([]);
  expect(messagesOf(writes(0))).toMatchInlineSnapshot(`
    [
      "error[multiple-drivers]: an assignment to \`x\` has no effect, because a later one always overwrites it",
      "error[multiple-drivers]: an assignment to \`x[1:0]\` has no effect, because a later one always overwrites it",
    ]
  `);
});

test('a dynamic write reaches each piece at its own offset, and a lane needs only a comparison', async () => {
  const m = build((m) => {
    const i = m.input('i', uint(3));
    const d = m.input('d', uint(4));
    const x = m.output('x', uint(8), { nopVal: 0 });
    const y = m.output('y', uint(8), { nopVal: 0 });
    x.slice(3, 1).assign(5);
    x.bit(i).assign(d.bit(0));
    y.slice(3, 0).assign(9);
    y.part(concat(i, constant('00')), 4).assign(d);
  });
  expect(text(await after(m, extractPartDrivers))).toMatchInlineSnapshot(`
    "
    wire x_0: uint(1)
    wire x_1: uint(1)
    wire x_3_2: uint(2)
    wire x_7_4: uint(4)
    wire y_3_0: uint(4)
    wire y_7_4: uint(4)
    let %1 = x[i +: 1]
    let %2 = y[{i, uint(2) 0} +: 4]
    let %3 = i == 0
    let %4 = i == 1
    let %5 = {x_3_2, x_1}
    nop x_0 = 0
    nop x_1 = 0
    nop x_3_2 = 0
    nop x_7_4 = 0
    nop y_3_0 = 0
    nop y_7_4 = 0
    x_1 = 1
    x_3_2 = 2
    if %3: x_0 = d[0]
    if %4: x_1 = d[0]
    if i[2:1] == 1: x_3_2[i[0] +: 1] = d[0]
    if i[2] == 1: x_7_4[i[1:0] +: 1] = d[0]
    x = {x_7_4, x_3_2, x_1, x_0}
    y_3_0 = 9
    if %3: y_3_0 = d
    if %4: y_7_4 = d
    y = {y_7_4, y_3_0}
    "
  `);
});

test('a dynamic write of any width lands on the right bits of any piece, at every index', () => {
  const indexes = [
    (i) => i,
    (i) => i.slice(1, 0),
    (i) => i.shl(1),
    (i) => i.mul(6),
    (i) => concat(i, constant('10')),
    (i) => concat(i, constant('00')).resize(40),
  ];
  const m = build((m) => {
    const i = m.input('i', uint(4));
    const d = m.input('d', uint(7));
    for (const [form, index] of indexes.entries())
      for (let width = 1; width <= 7; width++)
        for (let low = 0; low < 7; low++)
          for (let high = low; high < 7; high++) {
            const x = m.output(`x${form}${width}${low}${high}`, uint(7), { nopVal: 0 });
            x.slice(high, low).assign(d.not().slice(high, low));
            x.part(index(i), width).assign(d.part(0, width));
          }
  });
  const cut = optimize(m, { passes: [extractPartDrivers] });
  cut.validate();
  const [before, later] = [m, cut].map((netlist) => {
    const sim = new Simulator(netlist, { engine: 'interpreter' });
    return [0x7f, 0x55, 0x33, 0x0f].flatMap((d) =>
      Array.from({ length: 16 }, (_, i) => {
        sim.set({ i, d });
        return m.ports.map(({ name }) => sim.bits(name)).join();
      }),
    );
  });
  expect(later).toEqual(before);
});

test('long slices of a vector of many pieces share their parts', async () => {
  const width = 600;
  const m = build((m) => {
    const a = m.input('a', uint(width));
    const x = m.output('x', uint(width));
    x.bit(0).assign(a.bit(0));
    for (let at = 1; at < width; at++)
      x.bit(at).assign(
        a.bit(at).and(
          x
            .slice(at - 1, 0)
            .reduceOr()
            .not(),
        ),
      );
  });
  const cut = optimize(m);
  expect(cut.signals.reduce((sum, { operator }) => sum + (operator?.operands.length ?? 0), 0)).toBeLessThan(width * 40);
  const sim = interpret(cut);
  sim.set('a', 0b1011n << 500n);
  expect(sim.get('x')).toBe(1n << 500n);
});

test('a bus stays whole', async () => {
  const m = build((m) =>
    m
      .inout('pad', uint(4))
      .slice(1, 0)
      .drive(m.input('d', uint(2)), m.input('en')),
  );
  expect(text(await after(m, extractPartDrivers))).toBe(text(m));
});
