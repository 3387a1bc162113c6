import { expect, test } from 'vitest';
import { optimize, uint } from '../../index.js';
import { build } from './build.js';
import { invariantFaults } from './invariants.js';
import { allowAll, behaviourOf, citedLines, diagnosticsOf, messagesOf, text } from './support.js';

const design = (body) =>
  build((m) => {
    const x = m.output('x', uint(2));
    body(m, { a: m.input('a'), b: m.input('b'), s: m.input('s', uint(2)), x, set: () => x.assign(1) });
  });

test('a latch is reported with its condition, its line and a remedy', () => {
  const m = build((m) => {
    const request = m.input('request');
    const grant = m.output('grant');
    m.if(request, () => grant.assign(1));
  });
  const [diagnostic] = diagnosticsOf(m);
  expect(diagnostic).toMatchObject({
    level: 'error',
    code: 'latch',
    message: '`grant` keeps its old value when `request` is 0',
    help: 'add an else branch, or give `grant` a nopVal',
  });
  expect(citedLines(diagnostic)).toEqual(['assigned only here: m.if(request, () => grant.assign(1));']);
});

test('the message names the open path where that is simple', () => {
  const bodies = [
    (m, { a, set }) => m.if(a.not(), set),
    (m, { a, b, set }) => m.if(a, set).elseIf(b, set),
    (m, { a, b, set }) => m.if(a, () => m.if(b, set)).else(set),
    (m, { s, set }) => m.if(s.eq(2), set),
    (m, { s, set }) => m.if(s.bit(1), set),
    (m, { s, set }) => m.switch(s).case('0?', set).case(2, set),
    (m, { a, x }) => m.if(a, () => x.assign(0)).else(() => x.bit(0).assign(1)),
    (_, { a, x }) => x.bit(a).assign(1),
    (m, { a, b, set }) => m.if(a.xor(b), set),
    (m, { a, b, set }) => [m.if(a, set), m.if(b, set)],
    (m, { a, set }) => m.if(a, set).elseIf(a.not(), set),
  ];
  expect(bodies.flatMap((body) => messagesOf(design(body)))).toMatchInlineSnapshot(`
    [
      "error[latch]: \`x\` keeps its old value when \`a\` is 1",
      "error[latch]: \`x\` keeps its old value when \`a\` is 0 and \`b\` is 0",
      "error[latch]: \`x\` keeps its old value when \`a\` is 1 and \`b\` is 0",
      "error[latch]: \`x\` keeps its old value when \`s\` is not 2",
      "error[latch]: \`x\` keeps its old value when \`s[1]\` is 0",
      "error[latch]: \`x\` keeps its old value when \`s\` is 3",
      "error[latch]: \`x[1]\` keeps its old value when \`a\` is 0",
      "error[latch]: \`x\` keeps its old value in the bits that are not selected",
      "error[latch]: \`x\` keeps its old value on paths that do not assign it",
      "error[latch]: \`x\` keeps its old value on paths that do not assign it",
      "error[latch]: \`x\` keeps its old value on paths that do not assign it",
    ]
  `);
});

test('a wire that every path assigns is no latch', () => {
  const bodies = [
    (m, { a, set }) => m.if(a, set).else(set),
    (m, { s, set }) => m.switch(s).case('0?', set).case([2, 3], set),
    (m, { a, x, set }) => [x.assign(0), m.if(a, set)],
    (_, { a, x }) => [x.assign(0), x.bit(a).assign(1)],
    (m, { set }) => m.if(true, set),
    (m, { a, set }) => [set(), m.if(a, () => m.sig('unused').assign(1))],
  ];
  expect(bodies.flatMap((body) => messagesOf(design(body)))).toEqual([]);
});

test('a latch that is allowed or declared is marked, and one that never holds is not', async () => {
  const m = design((m, { a, b, set }) => {
    const declared = m.latch('declared');
    const never = m.latch('never');
    m.if(a, () => [set(), declared.assign(b), never.assign(b)]).else(() => never.assign(0));
    m.output('y').assign(declared.xor(never));
  });
  expect(messagesOf(m, { lints: { latch: 'warn' } })).toEqual([
    'warning[latch]: `x` keeps its old value when `a` is 0',
  ]);
  const result = optimize(m, allowAll);
  expect(text(result)).toMatchInlineSnapshot(`
    "
    latch declared: uint(1)
    wire never: uint(1)
    process x_declared (a, b):
      if a:
        x = 1
        declared = b
    process never (a, b):
      if a: never = b
      else: never = 0
    y = declared ^ never
    "
  `);
  expect(result.findSignal('x').latch).toBe(true);
  expect(invariantFaults(result)).toEqual([]);
  await (await behaviourOf(m))(result);
});
