import { expect, test } from 'vitest';
import { concat, constant, mux, RtlNetlist, replicate, uint } from '../../index.js';
import { interpret } from '../support/interpreter.js';
import { build, wires } from './build.js';
import { citedLines, diagnosticsOf, messagesOf } from './support.js';

const loopsIn = (body) => messagesOf(build(body)).map((message) => message.replace('error[comb-loop]: ', ''));

/** `y[0]` follows `a[0]`, and `y[1]` follows `a[1]`. */
const inverter = build((m) => m.output('y', uint(2)).assign(m.input('a', uint(2)).not()), 'inverter');
const wrapper = build(
  (m) => m.instance('inner', inverter, { a: m.input('a', uint(2)), y: m.output('y', uint(2)) }),
  'wrapper',
);

test('a loop across statements and modules is reported with its path and its lines', () => {
  const m = build((m) => {
    const [grant] = wires(m, 'grant');
    const request = m.sig('request', uint(2));
    const echo = m.sig('echo', uint(2));
    m.if(echo.bit(1), () => grant.assign(1));
    request.assign(concat(grant, m.input('a')));
    m.instance('u', wrapper, { a: request, y: echo });
  });
  expect(messagesOf(m)).toMatchInlineSnapshot(`
    [
      "error[comb-loop]: \`grant\` depends on itself: \`grant\` <- \`echo[1]\` <- \`request[1]\` <- \`grant\`",
    ]
  `);
  expect(citedLines(diagnosticsOf(m)[0])).toMatchInlineSnapshot(`
    [
      "\`grant\` depends on \`echo[1]\`: m.if(echo.bit(1), () => grant.assign(1));",
      "\`echo[1]\` depends on \`request[1]\` through the instance \`u\`: m.instance('u', wrapper, { a: request, y: echo });",
      "\`request[1]\` depends on \`grant\`: request.assign(concat(grant, m.input('a')));",
    ]
  `);
});

test('loops pass conditions, indexes, defaults, `next`, read ports and buses', () => {
  const bodies = [
    (m) => {
      const [x] = wires(m, 'x');
      m.if(x, () => {}).else(() => x.assign(1));
    },
    (m) => {
      const x = m.output('x', uint(2), { nopVal: 0 });
      x.bit(x.bit(1)).assign(1);
    },
    (m) => {
      const x = m.sig('x');
      const y = m.output('y', uint(1), { nopVal: x });
      x.assign(y);
    },
    (m) => {
      const r = m.output('r', uint(1), { clk: m.input('clk') });
      r.assign(r.next.not());
    },
    (m) => {
      const x = m.output('x');
      x.assign(m.memory('rom', uint(1), 2).read(x));
    },
    (m) => {
      const pad = m.inout('pad');
      pad.drive(0, pad);
    },
    (m) => {
      const x = m.output('x', uint(4));
      x.slice(1, 0).assign(x.slice(3, 2));
      x.slice(3, 2).assign(concat(x.bit(1), m.input('a')));
    },
    (m) => {
      const ring = wires(m, ...'abcdefghijkl');
      for (const [at, wire] of ring.entries()) wire.assign(ring[(at + 1) % ring.length]);
    },
  ];
  expect(bodies.flatMap(loopsIn)).toMatchInlineSnapshot(`
    [
      "\`x\` depends on itself",
      "\`x[1]\` depends on itself",
      "\`x\` depends on itself: \`x\` <- \`y\` <- \`x\`",
      "\`r.next\` depends on itself",
      "\`x\` depends on itself",
      "\`pad\` depends on itself",
      "\`x[1]\` depends on itself: \`x[1]\` <- \`x[3]\` <- \`x[1]\`",
      "\`a\` depends on itself: \`a\` <- \`b\` <- \`c\` <- \`d\` <- \`e\` <- \`f\` <- \`g\` <- \`h\` <- \`i\` <- \`j\` <- 2 more <- \`a\`",
    ]
  `);
});

test('registers, latches, synchronous reads, black boxes and other bits break a loop', () => {
  const box = new RtlNetlist('box', { blackBox: true });
  box.input('a');
  box.output('y');
  const found = loopsIn((m) => {
    const clk = m.input('clk');
    const a = m.input('a');
    const r = m.output('r', uint(1), { clk });
    r.assign(r.not());
    const master = m.latch('master');
    const slave = m.latch('slave');
    m.if(clk, () => slave.assign(master)).else(() => master.assign(slave.not()));
    m.output('q').assign(slave);
    const [word, boxed, first, second] = wires(m, 'word', 'boxed', 'first', 'second');
    word.assign(m.memory('rom', uint(1), 2).read(word, { clk }));
    m.instance('box', box, { a: boxed, y: boxed });
    m.if(a, () => first.assign(1)).elseIf(first, () => second.assign(1));
    const chain = m.output('chain', uint(2));
    m.instance('u', wrapper, { a: concat(chain.bit(0), a), y: chain });
    const tested = m.output('tested', uint(2));
    tested.bit(0).assign(a);
    m.switch(tested)
      .case('?1', () => tested.bit(1).assign(0))
      .default(() => tested.bit(1).assign(1));
  });
  expect(found).toEqual([]);
});

test('a loop inside a module is reported once, and one through a bus port is found', () => {
  const looped = build((m) => {
    const y = m.output('y');
    y.assign(y.not());
  }, 'looped');
  expect(loopsIn((m) => ['p', 'q'].map((name) => m.instance(name, looped, { y: m.output(name) })))).toEqual([
    '`y` depends on itself',
  ]);

  const pin = build((m) => m.inout('pin').drive(m.input('d'), m.input('en')), 'pin');
  const through = (bit) => (m) => {
    const pads = m.inout('pads', uint(2));
    m.instance('u', pin, { pin: pads.bit(1), d: pads.bit(bit), en: m.input('en') });
  };
  expect([0, 1].map((bit) => loopsIn(through(bit)))).toEqual([[], ['`pads[1]` depends on itself']]);
});

const operations = {
  add: (v, k) => v.add(k),
  sub: (v, k) => k.sub(v),
  mul: (v, k) => v.mul(k),
  neg: (v) => v.neg(),
  div: (v, k) => k.mul(5).div(v),
  xor: (v, k) => v.xor(k).not(),
  masks: (v) => v.and(0b0111).or(0b0010),
  shl: (v) => v.shl(1),
  shr: (v) => v.shr(2),
  signedShr: (v) => v.asSigned().shr(2).asUnsigned(),
  dynamicShl: (v, k) => v.shl(k),
  dynamicShr: (v, k) => v.shr(k),
  part: (v, k) => concat(v.part(k.bit(0), 2), v.part(k, 2)),
  mux: (v, k) => mux(v.bit(2), v, k),
  wiring: (v) => concat(replicate(v.bit(3), 2), v.slice(1, 0)),
  extend: (v) => concat(v.slice(2, 2).resize(2), v.slice(1, 1).asSigned().resize(2)),
  compare: (v, k) => concat(v.lt(k), v.eq(k), v.slice(1, 0).reduceXor(), constant('0')),
};

test.each(Object.entries(operations))('%s closes a loop on just the bits that change its result', (_, operation) => {
  const sim = interpret(
    build((m) => m.output('y', uint(4)).assign(operation(m.input('v', uint(4)), m.input('k', uint(4))))),
  );
  const result = (v, k) => {
    sim.set({ v, k });
    return Number(sim.get('y'));
  };
  const values = [...Array(16).keys()];
  const pairs = values.map((at) => [at >> 2, at & 3]);
  const changes = ([from, to]) =>
    values.some((v) => values.some((k) => ((result(v, k) ^ result(v ^ (1 << from), k)) >> to) & 1));
  const isReported = ([from, to]) =>
    loopsIn((m) => {
      const a = m.input('a');
      const v = m.sig('v', uint(4));
      const y = m.output('y', uint(4));
      v.assign(concat(...[3, 2, 1, 0].map((bit) => (bit === from ? y.bit(to) : a))));
      y.assign(operation(v, m.input('k', uint(4))));
    }).length > 0;
  expect(pairs.filter(isReported)).toEqual(pairs.filter(changes));
});
