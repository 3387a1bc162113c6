import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DesignError, RtlNetlist, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import { Reporter } from '../../ir/lints/reporter.js';
import { locationInStack } from '../../ir/support/location.js';
import { suggest } from '../../ir/support/suggest.js';
import { diagnosticOf, refusalOf } from '../support/errors.js';

describe('source locations', () => {
  function sourceAt({ file, line, column }) {
    expect(file).toBe(fileURLToPath(import.meta.url));
    return readFileSync(file, 'utf8')
      .split('\n')
      [line - 1].slice(column - 1);
  }

  test('point at the call that made each part', () => {
    const m = new RtlNetlist('top');
    const clk = m.input('clk');
    const r = m.domain({ clk }).reg('r', uint(2));
    m.if(clk, () => r.bit(0).assign(1));
    m.switch(r);
    const words = m.memory('words', uint(2), 4);
    words.write(r, r, { clk });
    const instance = m.instance('box', new RtlNetlist('box'), {});
    const parts = [
      m,
      clk,
      r,
      ...m.statements,
      m.statements[0].branches[0].body[0],
      words,
      words.writePorts[0],
      instance,
    ];
    const calls = parts.map(({ location }) => sourceAt(location).split('(')[0]);
    expect(calls).toEqual(['new RtlNetlist', 'input', 'reg', 'if', 'switch', 'assign', 'memory', 'write', 'instance']);
  });

  test('of an error point at the slip, and at the first of two names', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a');
    expect(sourceAt(diagnosticOf(() => m.if(a, () => a.add(a.xor(2)))).spans[0])).toMatch(/^xor\(2\)/);
    const { spans } = diagnosticOf(() => m.output('a'));
    expect(spans.map((span) => sourceAt(span).slice(0, 9))).toEqual(["output('a", "input('a'"]);
  });

  test.each([
    ['    at build (/home/me/my designs (old)/cpu.ts:12:5)', '/home/me/my designs (old)/cpu.ts'],
    ['    at /home/me/my designs (old)/cpu.ts:12:5', '/home/me/my designs (old)/cpu.ts'],
    ['    at async file:///home/me/my%20cpu.js?v=1:12:5', '/home/me/my cpu.js'],
    ['    at build (/home/me/node_modules/@acme/cpu.js:12:5)', '/home/me/node_modules/@acme/cpu.js'],
    ['    at /home/me@work/cpu.js:12:5', '/home/me@work/cpu.js'],
    ['    at build (file:///C:/designs/cpu.js:12:5)', 'C:/designs/cpu.js'],
    ['    at build (C:\\designs\\cpu.js:12:5)', 'C:\\designs\\cpu.js'],
    ['build@https://example.com/cpu.js:12:5', 'https://example.com/cpu.js'],
  ])('are read from the frame %s', (frame, file) => {
    expect(locationInStack(`Error\n    at Array.map (<anonymous>)\n${frame}`)).toEqual({ file, line: 12, column: 5 });
  });
});

test('an error shows every diagnostic, with places and help', () => {
  const spans = [
    { file: 'a.ts', line: 3, column: 7, label: 'here' },
    { file: 'b.json', line: 0, column: 0 },
  ];
  const error = new DesignError([
    { level: 'error', code: 'latch', message: 'it holds', spans, help: 'add an else' },
    { level: 'warning', code: 'undriven', message: 'it floats', spans: [] },
  ]);
  expect(error.message.split('\n')).toEqual([
    'error[latch]: it holds',
    '  --> a.ts:3:7: here',
    '  --> b.json',
    '  = help: add an else',
    'warning[undriven]: it floats',
  ]);
});

test('suggestions name the nearest match, or else the choices', () => {
  expect(suggest('CLK', ['rst', 'clk'])).toBe('did you mean `clk`?');
  expect(suggest('q', ['a', 'b'])).toBe('the choices are `a`, `b`');
  expect(suggest('unknown', [...'abcdefghijklmnop'])).toMatch(/`l`, …$/);
  expect(suggest('q', [])).toBeUndefined();
});

describe('lints', () => {
  const imported = Object.assign(new RtlNetlist('imported'), { imported: true });

  test.each([
    ['latch', {}, undefined, 'error'],
    ['derived-clock', {}, undefined, 'warning'],
    ['from-a-plugin', {}, undefined, 'warning'],
    ['latch', { lints: { latch: 'warn' } }, undefined, 'warning'],
    ['latch', { lints: { latch: 'allow' } }, undefined, undefined],
    [
      'latch',
      {
        lints: [
          ['latch', 'allow'],
          ['latch', 'deny'],
        ],
      },
      undefined,
      'error',
    ],
    [
      'latch',
      {
        lints: [
          ['latch', 'forbid'],
          ['latch', 'allow'],
        ],
      },
      undefined,
      'error',
    ],
    ['latch', { lints: { latch: 'forbid' }, capLints: 'warn' }, undefined, 'warning'],
    ['latch', { lints: { warnings: 'allow' } }, undefined, 'error'],
    ['derived-clock', { lints: { warnings: 'deny' } }, undefined, 'error'],
    ['latch', {}, imported, 'warning'],
    ['latch', { lints: { latch: 'deny' } }, imported, 'error'],
  ])('%s with %j', (code, options, netlist, level) => {
    const reporter = new Reporter(options);
    reporter.report({ code, message: 'found' }, netlist);
    expect([reporter.diagnostics[0]?.level, reporter.failed]).toEqual([level, level === 'error']);
  });

  test('a finding with a level of its own cannot be allowed, and is reported once', () => {
    const reporter = new Reporter({ capLints: 'allow' });
    for (const netlist of [imported, undefined]) {
      reporter.report({ code: 'multiple-drivers', level: 'error', message: 'they conflict' }, netlist);
    }
    expect(reporter.diagnostics).toEqual([
      { code: 'multiple-drivers', level: 'error', message: 'they conflict', spans: [] },
    ]);
  });

  test('a misspelt lint or level gets a suggestion', () => {
    expect(refusalOf(() => new Reporter({ lints: { lacth: 'allow' } }))).toContain('did you mean `latch`?');
    expect(refusalOf(() => new Reporter({ capLints: 'warning' }))).toContain('`warning` is no lint level');
  });
});
