import { RtlNetlist, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import { interpret } from '../support/interpreter.js';

const read = (sim, ...names) => names.map((name) => sim.bits(name));

function register(options = () => ({})) {
  const m = new RtlNetlist('top');
  const clk = m.input('clk');
  const d = m.input('d', uint(4));
  const q = m.output('q', uint(4), { clk, ...options(m) });
  q.assign(d);
  return { m, clk, d, q };
}

describe('flip-flops', () => {
  test('start unknown and sample the data that changes with the edge', () => {
    const sim = interpret(register().m);
    expect(sim.bits('q')).toBe('xxxx');
    sim.set({ clk: 1, d: 5 });
    sim.set({ clk: 1, d: 6 });
    sim.set({ clk: 0, d: 7 });
    expect(sim.get('q')).toBe(5n);
  });

  test('see no edge at construction, on a falling edge or an inverted clock', () => {
    const { m, clk, d } = register(() => ({ edge: 'falling', defVal: 9 }));
    m.output('inverted', uint(4), { clk: clk.not(), defVal: 9 }).assign(d);
    const sim = interpret(m);
    sim.set({ clk: 1, d: 3 });
    expect(read(sim, 'q', 'inverted')).toEqual(['1001', '1001']);
    sim.set('clk', 0);
    expect(read(sim, 'q', 'inverted')).toEqual(['0011', '0011']);
  });

  test('all load together, on gated clocks and in children too', () => {
    const { m, clk, q } = register(() => ({ defVal: 1 }));
    m.output('gated', uint(4), { clk: clk.and(m.input('en')) }).assign(q);
    m.instance('child', register().m, { clk: clk.not().not(), d: q });
    const sim = interpret(m);
    sim.set({ d: 2, en: 1 });
    sim.tick();
    expect(read(sim, 'q', 'gated', 'child.q')).toEqual(['0010', '0001', '0001']);
  });

  test('on a divided clock tick in the same step, and see the new data', () => {
    const { m, clk, q } = register();
    const half = m.sig('half', uint(1), { clk, defVal: 0 });
    half.assign(half.not());
    m.output('slow', uint(4), { clk: half }).assign(q);
    const sim = interpret(m);
    sim.set({ clk: 1, d: 6 });
    expect(sim.get('slow')).toBe(6n);
  });

  test('ripple through 3,000 dividers in one step', () => {
    const m = new RtlNetlist('top');
    let clk = m.input('phi');
    for (let stage = 0; stage < 3000; stage++) {
      clk = m.sig(`stage${stage}`, uint(1), { clk, defVal: 0 });
      clk.assign(clk.not());
    }
    const sim = interpret(m);
    sim.tick();
    expect(sim.get('stage2999')).toBe(1n);
  });

  test('never see a glitch of the logic before their clock', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a');
    m.output('q', uint(1), { clk: a.xor(a.not().not()), defVal: 0 }).assign(1);
    const sim = interpret(m);
    sim.tick(2);
    expect(sim.get('q')).toBe(0n);
  });

  test('take their nopVal where nothing assigns them', () => {
    const m = new RtlNetlist('top');
    const pulse = m.output('pulse', uint(1), { clk: m.input('clk'), nopVal: 0 });
    m.if(m.input('fire'), () => pulse.assign(1));
    const sim = interpret(m);
    sim.set({ fire: 1, clk: 1 });
    expect(sim.get('pulse')).toBe(1n);
    sim.set('fire', 0);
    sim.tick();
    expect(sim.get('pulse')).toBe(0n);
  });
});

describe('resets', () => {
  test('a synchronous one waits for the edge, and its value is not the power-up value', () => {
    const sim = interpret(register((m) => ({ syncRst: m.input('rst'), defVal: 1, resetVal: 2 })).m);
    sim.set({ rst: 1, d: 7 });
    expect(sim.get('q')).toBe(1n);
    sim.tick();
    expect(sim.get('q')).toBe(2n);
  });

  test('an asynchronous one is a level, from time zero', () => {
    const sim = interpret(register((m) => ({ asyncRst: m.input('rst'), resetActive: 'low', resetVal: 2 })).m);
    const after = (values) => {
      sim.set(values);
      return sim.get('q');
    };
    expect([{}, { d: 7, clk: 1 }, { rst: 1, clk: 0 }, { clk: 1 }, { rst: 0 }].map(after)).toEqual([2n, 2n, 2n, 7n, 2n]);
  });

  test('the first active one wins, and the next takes over when it ends', () => {
    const { m, q } = register();
    const resets = ['clear', 'preset'].map((name) => ({ signal: m.input(name), active: 'high', async: true }));
    const resetValues = [0n, 15n].map((value) => ({ value, unknown: 0n }));
    m.replaceCell(q.flipFlop, { ...q.flipFlop, clocking: { ...q.flipFlop.clocking, resets }, resetValues });
    const sim = interpret(m);
    sim.set({ clear: 1, preset: 1 });
    expect(sim.get('q')).toBe(0n);
    sim.set('clear', 0);
    expect(sim.get('q')).toBe(15n);
  });
});

test.each([
  ['a clock that goes to x', [{ clk: 'x' }], '1xx0'],
  [
    'a clock that rises from x',
    [
      { d: 0b1100, clk: 'x' },
      { d: 0b0100, clk: 1 },
    ],
    'x100',
  ],
  ['a clock that falls through x', [{ d: 0b1100, clk: 1 }, { d: 0, clk: 'x' }, { clk: 0 }], '1100'],
  ['an unknown synchronous reset', [{ sync: 'x', clk: 1 }], '101x'],
  ['an unknown asynchronous reset', [{ async: 'x' }], '1xxx'],
])('%s merges what may have happened', (_, changes, expected) => {
  const options = (m) => ({ syncRst: m.input('sync'), asyncRst: m.input('async'), defVal: 0b1100, resetVal: 0b1011 });
  const sim = interpret(register(options).m);
  sim.set('d', 0b1010);
  for (const values of changes) sim.set(values);
  expect(sim.bits('q')).toBe(expected);
});

describe('latches', () => {
  test.each([
    ['declared', (m) => m.latch('held', uint(4), { defVal: 3 })],
    ['inferred', (m) => m.sig('held', uint(4), { defVal: 3 })],
  ])('a %s one follows while open, and holds when data and enable change together', (_, declare) => {
    const m = new RtlNetlist('top');
    const held = declare(m);
    m.if(m.input('en'), () => held.assign(m.input('d', uint(4))));
    const sim = interpret(m);
    const after = (values) => {
      sim.set(values);
      return sim.bits('held');
    };
    const changes = [{ d: 4 }, { en: 1 }, { d: 5 }, { en: 0, d: 6 }, { en: 'x' }, { en: 0 }];
    expect(changes.map(after)).toEqual(['0011', '0100', '0101', '0101', '01xx', '01xx']);
  });

  test('one that an edge opens is not seen by a flip-flop on that edge', () => {
    const { m, clk, d } = register();
    const held = m.latch('held', uint(4), { defVal: 1 });
    m.if(clk, () => held.assign(d));
    m.output('after', uint(4), { clk }).assign(held);
    const sim = interpret(m);
    sim.set({ d: 2, clk: 1 });
    expect(read(sim, 'held', 'after')).toEqual(['0010', '0001']);
  });

  test('only the bits that some path leaves out are state, and bits that nothing assigns stay as they began', () => {
    const { m, clk, d, q } = register(() => ({ defVal: 1 }));
    const mixed = m.sig('mixed', uint(3));
    mixed.bit(0).assign(clk);
    m.if(clk, () => mixed.bit(1).assign(d.bit(1)));
    m.output('after', uint(4), { clk: mixed.bit(0) }).assign(q);
    const sim = interpret(m);
    sim.set({ d: 2, clk: 1 });
    sim.set({ d: 0, clk: 0 });
    expect(read(sim, 'mixed', 'after')).toEqual(['x10', '0001']);
  });
});
