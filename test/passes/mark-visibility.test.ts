import { expect, test } from 'vitest';
import { markVisibility, optimize, Simulator, uint } from '../../index.js';
import { assignment } from '../../ir/core/statements.js';
import { build } from './build.js';
import { after, allowAll, citedLines, diagnosticsOf, messagesOf, text } from './support.js';

const buffer = build((m) => {
  const a = m.input('a', uint(2));
  for (const port of ['y', 'z']) m.output(port, uint(2)).assign(a);
}, 'buffer');

function clocked(clk, target, value, edge = 'rising') {
  const clocking = { clock: { signal: clk, edge }, resets: [] };
  return { kind: 'process', name: 'p', clocking, sensitivity: [clk], body: [assignment(target, value)] };
}

test('results that join statements are visible, and the insides of expressions are hidden', async () => {
  const m = build((m) => {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => m.input(name, uint(4)));
    const shared = a.mul(b).add(c);
    const inner = a.sub(b);
    m.output('x', uint(4)).assign(shared.and(c.not()));
    m.output('y', uint(4)).assign(shared.or(c.not()));
    m.output('z', uint(4)).assign(inner.mul(inner));
  });
  const result = await after(m, markVisibility);
  expect(text(result)).toMatchInlineSnapshot(`
    "
    visible %1 = c + (a * b)
    let %2 = a - b
    let %3 = ~c
    x = %1 & %3
    y = %1 | %3
    z = %2 * %2
    "
  `);
  expect(result.signals.filter(({ hidden }) => !hidden).map((each) => each.name || each.operator.op)).toEqual([
    'a',
    'b',
    'c',
    'add',
    'x',
    'y',
    'z',
  ]);
});

test('an assignment that a later one wipes out is reported with both lines, and dropped if allowed', async () => {
  const m = build((m) => {
    const c = m.input('c');
    const x = m.output('x', uint(2));
    m.if(c, () => x.assign(m.sig('lost', uint(2), { defVal: 1 })));
    x.assign(2);
  });
  expect(messagesOf(m)).toMatchInlineSnapshot(`
    [
      "error[multiple-drivers]: an assignment to \`x\` has no effect, because a later one always overwrites it",
    ]
  `);
  expect(citedLines(diagnosticsOf(m)[0])).toMatchInlineSnapshot(`
    [
      "assigned here: m.if(c, () => x.assign(m.sig('lost', uint(2), { defVal: 1 })));",
      "overwritten here: x.assign(2);",
    ]
  `);
  expect(text(optimize(m, allowAll))).toBe('\nx = 2\n');
  await after(m, markVisibility);
});

test('a default is no finding, even where every arm replaces it', async () => {
  const m = build((m) => {
    const c = m.input('c');
    const x = m.output('x', uint(2));
    const y = m.output('y', uint(2));
    x.assign(0);
    y.assign(0);
    m.if(c, () => [x.assign(1), y.assign(1)]).else(() => x.assign(2));
  });
  expect(messagesOf(m)).toEqual([]);
  expect(text(await after(m, markVisibility))).toMatchInlineSnapshot(`
    "
    y = 0
    if c:
      x = 1
      y = 1
    else: x = 2
    "
  `);
});

test('undriven wires are reported where they matter, and read x if allowed', () => {
  const m = build((m) => {
    m.output('open');
    m.output('empty', uint(0));
    m.output('tied', uint(2), { defVal: 2 });
    m.output('idle', uint(2), { nopVal: 1, defVal: 2 });
    m.sig('unused');
    m.output('y').assign(m.sig('floating'));
    m.output('half', uint(4)).slice(1, 0).assign(3);
    const inner = m.sig('inner', uint(4));
    inner.bit(0).assign(1);
    m.output('z').assign(inner.bit(0));
  });
  expect(messagesOf(m)).toMatchInlineSnapshot(`
    [
      "error[undriven]: nothing drives the output \`open\`",
      "error[undriven]: nothing drives \`floating\`",
      "error[undriven]: nothing drives \`half[3:2]\`",
    ]
  `);
  const sim = new Simulator(optimize(m, allowAll), { engine: 'interpreter' });
  expect(['open', 'tied', 'idle', 'y', 'half', 'z'].map((name) => sim.bits(name))).toEqual([
    'x',
    '10',
    '01',
    'x',
    'xx11',
    '1',
  ]);
});

const conflicts = {
  'an instance and an assignment': (m, a) => {
    const x = m.output('x', uint(2));
    m.instance('u', buffer, { a, y: x });
    x.assign(a);
  },
  'two outputs of one instance': (m, a) => {
    const x = m.output('x', uint(2));
    m.instance('u', buffer, { a, y: x, z: x });
  },
  'instances on overlapping slices': (m, a) => {
    const x = m.output('x', uint(3));
    m.instance('u', buffer, { a, y: x.slice(1, 0) });
    m.instance('v', buffer, { a, y: x.slice(2, 1) });
  },
  'an instance on a slice and a whole assignment': (m, a) => {
    const x = m.output('x', uint(3));
    m.instance('u', buffer, { a, y: x.slice(1, 0) });
    x.assign(0);
  },
  'a read port and an assignment': (m, a) => {
    const word = m.memory('ram', uint(2), 4).read(a, { clk: m.input('clk'), name: 'word' });
    word.bit(0).assign(0);
    m.output('x', uint(2)).assign(word);
  },
  'two clocks': (m, a) => {
    const fast = m.input('fast');
    const slow = m.input('slow');
    const { next } = m.output('x', uint(2), { clk: fast });
    for (const clk of [fast, slow]) m.addStatement(clocked(clk, next, a));
  },
  "a process on another clock than its register's": (m, a) => {
    const clk = m.input('clk');
    m.addStatement(clocked(clk, m.output('x', uint(2), { clk }).next, a, 'falling'));
  },
  'an assignment and a tri-state driver': (m, a) => {
    const x = m.output('x', uint(2));
    x.assign(a);
    x.drive(a, a.bit(0));
  },
  'an assigned bus': (m, a) => m.addStatement(assignment(m.inout('x', uint(2)), a)),
  'a driven input': (m, a) => m.addStatement(assignment(m.input('x', uint(2)), a)),
};

test('drivers that truly conflict are an error at any level', () => {
  const found = Object.entries(conflicts).map(([name, body]) => {
    return `${name}: ${messagesOf(
      build((m) => body(m, m.input('a', uint(2)))),
      allowAll,
    ).join('; ')}`;
  });
  expect(found).toMatchInlineSnapshot(`
    [
      "an instance and an assignment: error[multiple-drivers]: \`x\` has two drivers",
      "two outputs of one instance: error[multiple-drivers]: \`x\` has two drivers",
      "instances on overlapping slices: error[multiple-drivers]: \`x[1]\` has two drivers",
      "an instance on a slice and a whole assignment: error[multiple-drivers]: \`x[1:0]\` has two drivers",
      "a read port and an assignment: error[multiple-drivers]: \`word\` is driven both from the clock \`clk\` and combinationally",
      "two clocks: error[multiple-drivers]: \`x\` is driven from two clocks, \`fast\` and \`slow\`",
      "a process on another clock than its register's: error[multiple-drivers]: \`x\` is driven on both edges of \`clk\`",
      "an assignment and a tri-state driver: error[multiple-drivers]: \`x\` has two drivers",
      "an assigned bus: error[bus]: \`x\` is a bus and cannot be assigned",
      "a driven input: error[driven-input]: \`x\` is an input and cannot be driven",
    ]
  `);
});

test('a conflict cites both drivers', () => {
  const m = build((m) => conflicts['instances on overlapping slices'](m, m.input('a', uint(2))));
  expect(citedLines(diagnosticsOf(m)[0])).toMatchInlineSnapshot(`
    [
      "driven here: m.instance('v', buffer, { a, y: x.slice(2, 1) });",
      "and here: m.instance('u', buffer, { a, y: x.slice(1, 0) });",
    ]
  `);
});

test('instances on separate slices and tri-state drivers on one bus do not conflict', async () => {
  const m = build((m) => {
    const a = m.input('a', uint(2));
    const x = m.output('x', uint(5), { nopVal: 16 });
    const bus = m.output('bus', uint(2));
    m.instance('u', buffer, { a, y: x.slice(1, 0), z: x.slice(3, 2) });
    bus.drive(1, a.bit(0));
    bus.drive(2, a.bit(1));
  });
  expect(messagesOf(m)).toEqual([]);
  expect(() => optimize(m, { passes: ['fill-enclosure', 'mark-visibility'] })).not.toThrow();
  await after(m, markVisibility);
});
