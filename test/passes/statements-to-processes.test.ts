import { expect, test } from 'vitest';
import { optimize, Simulator, statementsToProcesses, uint } from '../../index.js';
import { build, wires } from './build.js';
import { hasProcessCycle, invariantFaults } from './invariants.js';
import { after, text } from './support.js';

const lowered = async (body) => text(await after(build(body), statementsToProcesses));

test('what was written together stays together, and lone assignments stay continuous', async () => {
  const result = await lowered((m) => {
    const [a, c, d] = ['a', 'c', 'd'].map((name) => m.input(name));
    const [w, x, y] = ['w', 'x', 'y'].map((name) => m.output(name));
    x.assign(0);
    w.assign(a.not());
    m.if(c, () => [x.assign(a), y.assign(w)]).else(() => y.assign(0));
    m.if(d.and(a), () => x.assign(1));
  });
  expect(result).toMatchInlineSnapshot(`
    "
    process x_y (a, c, d, w):
      x = 0
      if c:
        x = a
        y = w
      else: y = 0
      if a & d: x = 1
    w = ~a
    "
  `);
});

test('wires, latches and registers of different clocks or resets part', async () => {
  const result = await lowered((m) => {
    const [clk, rst, a, c] = ['clk', 'rst', 'a', 'c'].map((name) => m.input(name));
    const targets = [
      ...wires(m, 'x'),
      m.latch('held'),
      m.output('p', uint(1), { clk }),
      m.output('q', uint(1), { clk, asyncRst: rst, defVal: 0 }),
      m.output('r', uint(1), { clk }),
      m.output('idle', uint(1), { clk, defVal: 1 }),
    ];
    m.if(c, () => targets.slice(0, -1).map((target) => target.assign(a)));
  });
  expect(result).toMatchInlineSnapshot(`
    "
    latch held: uint(1)
    nop x = 0
    flipflop p (rising clk)
    flipflop q (rising clk, async rst to 0)
    flipflop r (rising clk)
    flipflop idle (rising clk)
    process x (a, c):
      if c: x = a
    process held (a, c):
      if c: held = a
    process p_r (rising clk):
      if c:
        p.next = a
        r.next = a
    process q (rising clk, async rst):
      if c: q.next = a
    "
  `);
});

test('a process that reads its own output is split no further than it must be', async () => {
  const result = await lowered((m) => {
    const a = m.input('a');
    const c = m.input('c');
    const [x, y, z] = wires(m, 'x', 'y', 'z');
    m.if(c, () => [x.assign(a), y.assign(x.not()), z.assign(1)]);
  });
  expect(result).toMatchInlineSnapshot(`
    "
    nop x = 0
    nop y = 0
    nop z = 0
    process x_z (a, c):
      if c:
        x = a
        z = 1
    process y (c, x):
      if c: y = ~x
    "
  `);
});

test('a nopVal counts as a read', async () => {
  const m = build((m) => {
    const [x] = wires(m, 'x');
    const y = m.output('y', uint(1), { nopVal: x });
    m.if(m.input('c'), () => x.assign(1)).else(() => y.assign(1));
  });
  expect((await after(m, statementsToProcesses)).statements.map(({ name }) => name)).toEqual(['x', 'y']);
});

test('of two statements that feed each other, one is split', async () => {
  const result = await lowered((m) => {
    const c = m.input('c');
    const d = m.input('d');
    const [valid, taken, ready, sent] = wires(m, 'valid', 'taken', 'ready', 'sent');
    m.if(c, () => [valid.assign(1), sent.assign(ready)]);
    m.if(d, () => [ready.assign(1), taken.assign(valid)]);
  });
  expect(result).toMatchInlineSnapshot(`
    "
    nop valid = 0
    nop taken = 0
    nop ready = 0
    nop sent = 0
    process valid (c):
      if c: valid = 1
    process sent (c, ready):
      if c: sent = ready
    process taken_ready (d, valid):
      if d:
        ready = 1
        taken = valid
    "
  `);
});

test('a `next` that is read becomes a wire', async () => {
  const result = await lowered((m) => {
    const count = m.output('count', uint(4), { clk: m.input('clk'), defVal: 0 });
    m.if(m.input('en'), () => count.assign(count.add(1)));
    m.output('wraps').assign(count.next.eq(0));
  });
  expect(result).toMatchInlineSnapshot(`
    "
    wire count_next: uint(4)
    flipflop count (rising clk)
    nop count_next = count
    process count_next (count, en):
      if en: count_next = count + 1
    wraps = count_next == 0
    process count (rising clk):
      count.next = count_next
    "
  `);
});

test('a `next` that a cell drives, or that resets its own register, becomes a wire', async () => {
  const child = build((m) => m.output('y').assign(m.input('a').not()), 'child');
  const m = build((m) => {
    const clk = m.input('clk');
    const a = m.input('a');
    m.instance('u', child, { a, y: m.output('r', uint(1), { clk, defVal: 0 }).next });
    const { next, flipFlop } = m.output('s', uint(1), { clk, syncRst: a, defVal: 0 });
    next.assign(a);
    const resets = [{ signal: next, active: 'low', async: false }];
    m.replaceCell(flipFlop, { ...flipFlop, clocking: { ...flipFlop.clocking, resets } });
  });
  expect(text(await after(m, statementsToProcesses))).toMatchInlineSnapshot(`
    "
    wire r_next: uint(1)
    wire s_next: uint(1)
    flipflop r (rising clk)
    instance u = child(y: r_next, a: a)
    flipflop s (rising clk, sync low s_next to 0)
    nop r_next = r
    nop s_next = s
    s_next = a
    process r (rising clk):
      r.next = r_next
    process s (rising clk, sync low s_next):
      s.next = s_next
    "
  `);
  expect(invariantFaults(optimize(m))).toEqual([]);
});

test('the shares of a switch keep only the cases that they need', async () => {
  const result = await lowered((m) => {
    const clk = m.input('clk');
    const s = m.input('s', uint(2));
    const [x] = wires(m, 'x');
    const r = m.output('r', uint(1), { clk, defVal: 0 });
    m.switch(s)
      .case(0, () => r.assign(1))
      .case(1, () => x.assign(1))
      .case(2, () => x.assign(0))
      .default(() => r.assign(0));
  });
  expect(result).toMatchInlineSnapshot(`
    "
    nop x = 0
    flipflop r (rising clk)
    process r (rising clk):
      switch s:
        case 0: r.next = 1
        case 1, 2:
        default: r.next = 0
    process x (s):
      switch s:
        case 1: x = 1
        case 2: x = 0
    "
  `);
});

test('the shares of a long else-if chain keep its priority', async () => {
  const m = build((m) => {
    const s = m.input('s', uint(6));
    const targets = [m.input('a'), ...wires(m, ...Array.from({ length: 41 }, (_, at) => `y${at}`))];
    const body = (at) => () => targets[at + 1].assign(targets[at].not());
    const chain = m.if(s.lt(1), body(0));
    for (let at = 1; at < 40; at++) chain.elseIf(s.le(at), body(at));
    chain.else(body(40));
  });
  const { statements } = await after(m, statementsToProcesses);
  expect(statements.slice(-2).map(({ body }) => body[0].branches.length)).toEqual([2, 1]);
});

test('a long run of emptied arms between two kept ones adds no unknown bits', () => {
  const m = build((m) => {
    const s = m.input('s', uint(6));
    const y = m.output('y', uint(1), { nopVal: 0 });
    const chain = m.if(m.input('c'), () => y.assign(1));
    for (let at = 1; at < 40; at++) {
      chain.elseIf(s.eq(at), () => m.output(`r${at}`, uint(1), { clk: m.input(`clk${at}`) }).assign(1));
    }
    chain.else(() => y.assign(1));
  });
  const sim = new Simulator(optimize(m), { engine: 'interpreter' });
  const values = Array.from({ length: 42 }, (_, s) => {
    sim.set({ c: 'x', s });
    return sim.bits('y');
  });
  expect(values.join('')).toBe(`1${'x'.repeat(39)}11`);
});

/** Offers `give` and passes `take` on, from one `if`. */
const peer = () =>
  build((m) => {
    const active = m.input('active');
    const take = m.input('take');
    const [give, busy, done] = wires(m, 'give', 'busy', 'done');
    m.if(active, () => [give.assign(1), busy.assign(1), done.assign(take)]);
  }, 'peer');

test('modules that feed each other get no cycle between their processes', () => {
  const wrapped = build((m) => {
    m.instance('u', peer(), {
      active: m.input('active'),
      take: m.input('take'),
      give: m.output('give'),
      done: m.output('done'),
    });
  }, 'wrapped');
  const m = build((m) => {
    const active = m.input('active');
    const valid = m.sig('valid');
    const ready = m.sig('ready');
    m.instance('source', peer(), { active, take: ready, give: valid, done: m.output('sent') });
    m.instance('sink', wrapped, { active, take: valid, give: ready, done: m.output('taken') });
  });
  const result = optimize(m, { optimize: false });
  expect(hasProcessCycle(result)).toBe(false);
  expect(result.instances[0].module.statements.map(({ name }) => name)).toEqual(['give_busy', 'done']);
});

test('a module that nothing feeds back into keeps its one process', () => {
  const m = build((m) => {
    const clk = m.input('clk');
    const active = m.input('active');
    const give = m.sig('give');
    const take = m.sig('take', uint(1), { clk });
    take.assign(give);
    m.instance('u', peer(), { active, take, give, done: m.output('done') });
  });
  expect(optimize(m, { optimize: false }).instances[0].module.statements.map(({ name }) => name)).toEqual([
    'give_busy_etc',
  ]);
});
