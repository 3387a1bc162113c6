import { describe, expect, test } from 'vitest';
import { check, constant, enumeration, mux, sint, stateMachine, struct, uint } from '../../../index.js';
import { lintTable } from '../../../ir/lints/table.js';
import { examples } from '../../examples/all.js';
import { parts } from '../../lib/parts.js';
import { citedLines } from '../support.js';
import { built, found } from './support.js';

const Pair = struct({ low: uint(2), high: uint(2) });

function cases(code, rows) {
  describe(code, () => {
    test.each(rows)('%s', (_, build, ...messages) => expect(found(code, build)).toEqual(messages));
  });
}

cases('unused-input', [
  ['never read', (m) => m.input('a'), 'the input `a` of `top` is never read'],
  ['in a dropped expression', (m) => m.input('a').not(), 'the input `a` of `top` is never read'],
  ['a whole struct', (m) => m.input('a', Pair), 'the input `a` of `top` is never read'],
  ['not with an underscore', (m) => m.input('_a')],
  ['not when one bit is read', (m) => m.output('y').assign(m.input('a', uint(4)).bit(2))],
  ['not when one field is read', (m) => m.output('y', uint(2)).assign(m.input('a', Pair).high)],
  ['not as a clock', (m) => m.output('y', uint(1), { clk: m.input('clk') }).assign(1)],
]);

function counter(m, name, options = {}) {
  const count = m.sig(name, uint(4), { clk: m.input('clk'), ...options });
  count.assign(count.add(m.wire('step', m.input('a', uint(4)))));
  return count;
}

cases('unused-signal', [
  ['never read', (m) => m.wire('w', m.input('a')), 'the wire `w` is never read'],
  [
    'a counter that only feeds itself',
    (m) => counter(m, 'count'),
    'the register `count` is read only by logic that has no effect',
    'the wire `step` is read only by logic that has no effect',
  ],
  [
    'a memory',
    (m) => m.memory('ram', uint(1), 2).write(0, 1, { clk: m.input('clk') }),
    'the memory `ram` is never read',
  ],
  ['not with an underscore, nor what feeds it', (m) => counter(m, '_count')],
  ['not when kept', (m) => counter(m, 'count', { attributes: { keep: true } })],
  [
    'not when allowed, nor what feeds it',
    (m) => counter(m, 'count', { lints: { unused: { level: 'allow', reason: 'a probe' } } }),
  ],
  ['not when asserted', (m) => m.assert(counter(m, 'count').ne(9), 'nine')],
  ['not when its next is read', (m) => m.output('y', uint(4)).assign(counter(m, 'count').next)],
  ['not as a nopVal', (m) => m.output('y', uint(4), { nopVal: counter(m, 'count') })],
]);

const branching = (build) => (m) => {
  const y = m.output('y', uint(2), { nopVal: 0 });
  build({ m, a: m.input('a'), b: m.input('b'), op: m.input('op', uint(2)), set: () => y.assign(1) });
};
const ruledOut = 'a branch never runs, because an earlier or enclosing branch rules it out';
const shadowed = 'a case never runs, because earlier cases match all its values';

cases(
  'unreachable-branch',
  [
    [
      'a folded condition',
      ({ m, set }) => m.if(constant(1, uint(2)).eq(2), set),
      'a branch never runs, because its condition is always 0',
    ],
    ['a repeated condition', ({ m, a, set }) => m.if(a, set).elseIf(a, set), ruledOut],
    ['a narrower condition', ({ m, a, b, set }) => m.if(a, set).elseIf(a.and(b), set), ruledOut],
    ['a contradiction', ({ m, op, set }) => m.if(op.eq(1), () => m.if(op.eq(2), set)), ruledOut],
    [
      'an else after both values',
      ({ m, a, set }) => m.if(a, set).elseIf(a.not(), set).else(set),
      'the `else` never runs, because an earlier branch is always taken',
    ],
    ['a repeated case', ({ m, op, set }) => m.switch(op).case(1, set).case(1, set), shadowed],
    ['a case under a wildcard', ({ m, op, set }) => m.switch(op).case('1?', set).case(3, set), shadowed],
    ['a wildcard under two cases', ({ m, op, set }) => m.switch(op).case([2, 3], set).case('1?', set), shadowed],
    ['not a wider condition', ({ m, a, b, set }) => m.if(a.and(b), set).elseIf(a, set).else(set)],
    ['not the same condition in another statement', ({ m, a, set }) => [m.if(a, set), m.if(a, set)]],
    ['not a case that overlaps in part', ({ m, op, set }) => m.switch(op).case(3, set).case('1?', set)],
    ['not a default after all values', ({ m, a, set }) => m.switch(a).case(0, set).case(1, set).default(set)],
  ].map(([name, build, ...messages]) => [name, branching(build), ...messages]),
);

cases(
  'constant-comparison',
  [
    ['below zero', uint(4), (a) => a.lt(0), '`a < 0` is always false'],
    ['at least zero', uint(4), (a) => a.ge(0), '`a >= 0` is always true'],
    ['above the largest', sint(4), (a) => a.gt(7), '`a > 7` is always false'],
    ['out of range before widening', uint(4), (a) => a.resize(8).eq(16), '`a == 16` is always false'],
    ['with itself', uint(4), (a) => a.ne(a), '`a != a` is always false'],
    ['not when signed', sint(4), (a) => a.lt(0)],
    ['not at the edge of the range', uint(4), (a) => a.resize(8).eq(15).or(a.ge(15))],
    ['not of two constants', uint(4), () => constant(3, uint(4)).lt(4)],
    ['not when dropped', uint(4), (a) => a.lt(0) && a.eq(1)],
  ].map(([name, type, compare, ...messages]) => [
    name,
    (m) => m.output('y').assign(compare(m.input('a', type))),
    ...messages,
  ]),
);

const machine = (transitions, options?) => (m) => {
  const fsm = stateMachine(m.domain({ clk: m.input('clk') }), 'phase', ['idle', 'busy', 'done'], options);
  transitions(fsm, (state) => () => m.if(m.input(`to_${m.ports.length}`), () => fsm.goto(state)), m);
  m.output('y').assign(fsm.is('done'));
};
const never = (state) => `\`phase\` never reaches the state \`${state}\``;

const numbered = (last) => (m) => {
  const phase = m.output('phase', uint(2), { clk: m.input('clk'), defVal: 0 });
  m.switch(phase)
    .case(0, () => phase.assign(mux(m.input('go'), 1, phase)))
    .case(1, () => phase.assign(last(phase)))
    .case(2, () => phase.assign(0));
};

cases('unreachable-state', [
  [
    'with no way in',
    machine((fsm, to) => fsm.states({ idle: to('busy'), busy: to('idle'), done: to('idle') })),
    never('done'),
  ],
  [
    'an island, one-hot',
    machine((fsm, to) => fsm.states({ idle: to('idle'), busy: to('done'), done: to('busy') }), { encoding: 'one-hot' }),
    never('busy'),
    never('done'),
  ],
  ['behind an if', machine((fsm, to, m) => m.if(fsm.is('busy'), to('done'))), never('busy'), never('done')],
  ['a plain register', numbered(() => 0), never(2)],
  ['not in a ring', machine((fsm, to) => fsm.states({ idle: to('busy'), busy: to('done'), done: to('idle') }))],
  ['not from any state', machine((_, to) => [to('busy')(), to('done')()])],
  ['not when it counts', numbered((phase) => phase.add(1))],
  [
    'not an enum that is only data',
    (m) =>
      m.output('op', enumeration('Op', ['add', 'sub', 'mul']), { clk: m.input('clk'), defVal: 'add' }).assign('sub'),
  ],
]);

cases('missing-reset', [
  ['with only a power-up value', (m) => counter(m, 'count', { defVal: 0 }), 'the register `count` has no reset'],
  ['not with a reset', (m) => counter(m, 'count', { defVal: 0, asyncRst: m.input('rst') })],
]);

cases('missing-docs', [
  [
    'on a module and a port',
    (m) => m.input('a', Pair),
    'the module `top` has no doc',
    'the port `a` of `top` has no doc',
  ],
  ['not with docs', (m) => Object.assign(m, { doc: 'A module.' }).input('a', Pair, { doc: 'A port.' })],
]);

test("errors and warnings come in one run, at the author's lines", () => {
  const m = built((m) => {
    m.input('spare');
    const y = m.output('y');
    const negative = m.input('a', uint(2)).lt(0);
    m.if(negative, () => y.assign(1));
  });
  expect(check(m).map((each) => [each.level, each.code, citedLines(each)[0]])).toEqual([
    ['error', 'latch', expect.stringContaining('m.if(')],
    ['warning', 'unused-input', "declared here: m.input('spare');"],
    ['warning', 'constant-comparison', expect.stringContaining('.lt(0)')],
  ]);
});

test.each([...lintTable].filter(([, { example }]) => example))('the example of %s sets it off', (code, { example }) => {
  const build = new Function('m', 'uint', 'stateMachine', example.join('\n'));
  expect(found(code, (m) => build(m, uint, stateMachine))).not.toEqual([]);
});

describe('under `--deny warnings`', () => {
  const messagesOf = (netlist) => check(netlist, { lints: { warnings: 'deny' } }).map(({ message }) => message);
  test.each(examples)('the example $name is clean', async ({ build }) => expect(messagesOf(await build())).toEqual([]));
  test.each(parts)('the part $name is clean', ({ netlist }) => expect(messagesOf(netlist)).toEqual([]));
});
