import { describe, expect, test } from 'vitest';
import { array, check, DesignError, emit, Simulator, uint } from '../../../index.js';
import { built, found } from './support.js';

const shown =
  (options, use = (_register, _m) => {}) =>
  (m) => {
    const count = m.sig('count', uint(8), { clk: m.input('clk'), ...options(m) });
    use(count, m);
    m.output('y', uint(8)).assign(count);
  };
const plain = () => ({});
const forgotten = shown(plain);

describe('a register that is never assigned', () => {
  test.each([
    ['whole', forgotten, '`count`'],
    ['in part', shown(plain, (count) => count.slice(3, 0).assign(1)), '`count[7:4]`'],
    ['as an output', (m) => m.output('q', uint(1), { clk: m.input('clk') }), '`q`'],
    ['in an array', (m) => m.output('q', array(uint(1), 3), { clk: m.input('clk') }), '`q_0`, nor 2 more of `q`'],
  ])('is reported %s', (_, build, name) => {
    expect(found('undriven', build)).toEqual([`nothing assigns the register ${name}, so its value is always unknown`]);
  });

  test.each([
    ['has a power-up value', shown(() => ({ defVal: 1 }))],
    ['has a reset', shown((m) => ({ syncRst: m.input('rst'), resetVal: 1 }))],
    ['has a nopVal', shown(() => ({ nopVal: 1 }))],
    ['is assigned on one path', shown(plain, (count, m) => m.if(m.input('en'), () => count.assign(1)))],
    ['is not read', (m) => m.sig('count', uint(8), { clk: m.input('clk') }).add(1)],
  ])('is not reported if it %s', (_, build) => expect(found('undriven', build)).toEqual([]));

  test('warns, unless a level is chosen', () => {
    const levels = (lints) => check(built(forgotten), { lints }).map(({ level }) => level);
    expect([{}, { undriven: 'deny' }, { warnings: 'deny' }, { undriven: 'allow' }].map(levels)).toEqual([
      ['warning'],
      ['error'],
      ['error'],
      [],
    ]);
    expect(emit(built(forgotten), 'verilog').diagnostics.map(({ code }) => code)).toEqual(['undriven']);
  });
});

describe("the simulator's option `check`", () => {
  const diagnosticsOf = (action) => {
    try {
      action();
    } catch (error) {
      if (error instanceof DesignError) return error.diagnostics;
    }
    return [];
  };

  test.each([
    ['undriven', (m) => m.output('y')],
    ['latch', (m) => m.if(m.input('a'), () => m.output('y').assign(1))],
    [
      'undriven',
      (m) =>
        m.instance(
          'u',
          built((child) => child.output('y')),
          { y: m.output('y') },
        ),
    ],
  ])('throws what `emit` does for %s', (code, build) => {
    const m = built(build);
    const thrown = diagnosticsOf(() => new Simulator(m, { check: true }));
    expect(thrown[0].code).toBe(code);
    expect(thrown).toEqual(diagnosticsOf(() => emit(m, 'verilog')));
    expect(diagnosticsOf(() => new Simulator(m))).toEqual([]);
  });

  test('lets warnings pass, and leaves unused signals in the design', () => {
    const sim = new Simulator(
      built((m) => m.wire('unused', m.input('a').not())),
      { check: true },
    );
    expect(sim.get('unused')).toBe(1n);
  });

  test('is a boolean', () =>
    expect(() => new Simulator(built(forgotten), { check: 'no' })).toThrow('`true` or `false`'));
});
