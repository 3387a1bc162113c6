import { describe, expect, test } from 'vitest';
import { check, concat, mux, RtlNetlist, uint } from '../../../index.js';
import { synchronizer } from '../../../lib/index.js';
import { citedLines } from '../support.js';
import { built, found } from './support.js';

function stage(m, name, clk, value, options = {}) {
  const register = m.sig(name, value.type, { clk, ...options });
  register.assign(value);
  return register;
}

const chain = (m, clk, value) => stage(m, 'second', clk, stage(m, 'first', clk, value));

/** `receive` gets a register `sent` on the clock `a`, and returns what the output shows. */
const design = (receive) => (m) => {
  const [a, b, d] = ['a', 'b', 'd'].map((name) => m.input(name));
  const value = receive({ m, a, b, d, sent: stage(m, 'sent', a, d) });
  m.output('q', value.type).assign(value);
};

const flop = built((m) => m.output('q').assign(stage(m, 'held', m.input('clk'), m.input('d'))));

function through(m, name, module, inputs) {
  const q = m.sig(`${name}_q`);
  m.instance(name, module, { ...inputs, q });
  return q;
}

function shifter(m, clk, value) {
  const shift = m.sig('shift', uint(3), { clk });
  shift.assign(concat(shift.slice(1, 0), value));
  return shift;
}

describe('clock-crossing', () => {
  test.each([
    [
      'one flip-flop',
      ({ m, b, sent }) => stage(m, 'seen', b, sent),
      '`seen` on `b` samples `sent` from `a` with no second',
    ],
    ['logic before a chain', ({ m, b, d, sent }) => chain(m, b, sent.and(d)), 'through logic'],
    [
      'logic between the stages',
      ({ m, b, sent }) => stage(m, 'second', b, stage(m, 'first', b, sent).not()),
      'no second flip-flop',
    ],
    [
      'an edge detector on the first stage',
      ({ m, b, sent }) => {
        const shift = shifter(m, b, sent);
        return shift.bit(0).xor(shift.bit(1));
      },
      'logic reads it before',
    ],
    [
      'an enable',
      ({ m, b, d, sent }) => {
        const seen = m.sig('seen', uint(1), { clk: b });
        m.if(sent, () => seen.assign(d));
        return seen;
      },
      '`seen` on `b` samples `sent`',
    ],
    [
      'a synchronous reset',
      ({ m, b, d, sent }) => stage(m, 'seen', b, d, { syncRst: sent, defVal: 0 }),
      'with no synchroniser',
    ],
    [
      'two instances of one module',
      ({ m, a, b, d }) => through(m, 'rx', flop, { clk: b, d: through(m, 'tx', flop, { clk: a, d }) }),
      '`rx.held` on `b` samples `tx.held` from `a`',
    ],
    [
      "logic before the library's synchroniser",
      ({ m, b, d, sent }) => m.instance('sync', synchronizer({ width: 1 }), { clk: b, d: sent.xor(d) }).q,
      '`sync.stage_0` on `b`',
    ],
    [
      'the address of a memory',
      ({ m, b, sent }) => m.memory('rom', uint(4), 2, { init: [1, 2] }).read(sent, { clk: b }),
      '`rom` on `b` samples `sent`',
    ],
    [
      'a divider of the other clock',
      ({ m, b, d, sent }) => stage(m, 'seen', stage(m, 'slow', b, d), sent),
      '`seen` on `slow`',
    ],
  ])('fires on %s', (_, receive, message) => {
    expect(found('clock-crossing', design(receive))).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    ['two flip-flops', ({ m, b, sent }) => chain(m, b, m.wire('alias', sent))],
    [
      'a shift register',
      ({ m, b, sent }) => {
        const shift = shifter(m, b, sent);
        return shift.bit(1).xor(shift.bit(2));
      },
    ],
    [
      'a chain of instances',
      ({ m, b, sent }) => through(m, 'two', flop, { clk: b, d: through(m, 'one', flop, { clk: b, d: sent }) }),
    ],
    [
      'a chain whose reset is written out',
      ({ m, b, d, sent }) => {
        const first = m.sig('first', uint(1), { clk: b });
        m.if(d, () => first.assign(0)).else(() => first.assign(sent));
        return stage(m, 'second', b, mux(d, 0, first));
      },
    ],
    ['the other edge', ({ m, a, sent }) => stage(m, 'seen', a, sent, { edge: 'falling' })],
    ['a gated clock', ({ m, a, b, sent }) => stage(m, 'seen', a.and(b), sent)],
    [
      'a clock divided in an instance',
      ({ m, a, d, sent }) => stage(m, 'seen', through(m, 'div', flop, { clk: a, d }), sent),
    ],
    [
      'a clock through a black box',
      ({ m, a, sent }) => {
        const buffer = new RtlNetlist('buffer', { blackBox: true });
        buffer.input('i');
        buffer.output('q');
        return stage(m, 'seen', through(m, 'buffer', buffer, { i: a }), sent);
      },
    ],
    [
      'a vector that holds bits of both clocks',
      ({ m, b, d, sent }) =>
        stage(
          m,
          'seen',
          b,
          m
            .wire('both', concat(sent, stage(m, 'own', b, d)))
            .bit(0)
            .not(),
        ),
    ],
    [
      'a dual-port memory',
      ({ m, a, b, d, sent }) => {
        const ram = m.memory('ram', uint(1), 2);
        ram.write(sent, sent, { clk: a });
        return ram.read(d, { clk: b });
      },
    ],
  ])('is quiet on %s', (_, receive) => {
    expect(found('clock-crossing', design(receive))).toEqual([]);
  });

  test('cites both registers, and can be allowed on either', () => {
    const crossing = (from, to) =>
      built((m) => {
        const sent = m.sig('sent', uint(1), { clk: m.input('a'), ...from });
        sent.assign(m.input('d'));
        m.output('seen', uint(1), { clk: m.input('b'), ...to }).assign(sent);
      });
    expect(citedLines(check(crossing())[0])).toEqual([
      expect.stringMatching(/^sampled by this: m.output\('seen'/),
      expect.stringMatching(/^comes from here: const sent/),
    ]);
    const allowed = { lints: { 'clock-crossing': { level: 'allow', reason: 'it is set once' } } };
    expect([check(crossing(allowed)), check(crossing({}, allowed))]).toEqual([[], []]);
  });

  test('follows 100,000 operators', () => {
    const long = design(({ m, b, d, sent }) => {
      let value = sent;
      for (let step = 0; step < 50_000; step++) value = value.xor(d).not();
      return stage(m, 'seen', b, value);
    });
    expect(found('clock-crossing', long)).toHaveLength(1);
  });

  test('says so when the hierarchy multiplies out too far', () => {
    let module = flop;
    for (let level = 0; level < 40; level++) {
      const child = module;
      module = built((m) => {
        const clk = m.input('clk');
        m.output('q').assign(through(m, 'two', child, { clk, d: through(m, 'one', child, { clk, d: m.input('d') }) }));
      });
    }
    const huge = (clock) => design((io) => through(io.m, 'all', module, { clk: io[clock], d: io.sent }));
    expect(found('clock-crossing', huge('a'))).toEqual([]);
    expect(found('clock-crossing', huge('b'))).toEqual([expect.stringContaining('too large')]);
  });
});
