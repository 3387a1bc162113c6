import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { check, emit, optimize, readDesign, struct, uint } from '../../../index.js';
import { lintTable } from '../../../ir/lints/table.js';
import { built } from './support.js';

const setting = (lint, level) => (level ? { lints: { [lint]: { level, reason: 'the board needs it' } } } : {});
const spare = (onModule?, onSignal?) =>
  built((m) => m.input('a', uint(1), setting('unused-input', onSignal)), setting('unused', onModule));
const flagsOf = (text) => (text.match(/\S+ \S+/g) ?? []).map((flag) => flag.split(' ').reverse());

test.each([
  ['', undefined, undefined, 'warning'],
  ['allow unused', undefined, undefined, undefined],
  ['deny unused-input allow unused', undefined, undefined, undefined],
  ['allow unused deny unused-input', undefined, undefined, 'error'],
  ['forbid unused allow unused-input', undefined, undefined, 'error'],
  ['forbid warnings allow unused', undefined, undefined, 'error'],
  ['deny warnings', 'allow', undefined, undefined],
  ['allow unused', undefined, 'warn', 'warning'],
  ['', 'allow', 'deny', 'error'],
  ['', 'deny', 'allow', undefined],
  ['', 'forbid', 'allow', 'error'],
  ['forbid unused-input', 'allow', 'allow', 'error'],
])('flags "%s", %s on the module and %s on the signal give %s', (flags, onModule, onSignal, level) => {
  expect(check(spare(onModule, onSignal), { lints: flagsOf(flags) })[0]?.level).toBe(level);
});

test('the help gives the reason, or says that a level is overruled; a cap beats all', () => {
  expect(check(spare('deny'))[0].help).toContain('the design sets `deny`: the board needs it');
  expect(check(spare('forbid', 'allow'))[0].help).toContain('forbidden, so the design cannot lower it');
  expect(check(spare('forbid'), { capLints: 'warn' })[0].level).toBe('warning');
});

test('a level needs a known lint, a known level and a reason', () => {
  expect(() => built(() => {}, setting('lacth', 'allow'))).toThrow('did you mean `latch`?');
  expect(() => spare('alow')).toThrow('did you mean `allow`?');
  expect(() => built(() => {}, { lints: { latch: 'allow' } })).toThrow('needs a level and a reason');
});

test('levels survive cutting, flattening and JSON', async () => {
  const child = built((m) => {
    const y = m.output('y', uint(2), setting('latch', 'allow'));
    y.bit(0).assign(0);
    m.if(m.input('a'), () => y.bit(1).assign(1));
  });
  child.name = 'child';
  const top = built(
    (m) => {
      m.input('spare');
      const { low } = m.input('pair', struct({ low: uint(1), high: uint(1) }));
      m.instance('u', child, { a: low, y: m.output('y', uint(2)) });
      m.input('other', uint(1), setting('unused-input', 'warn'));
    },
    setting('unused', 'allow'),
  );
  const folder = mkdtempSync(join(tmpdir(), 'rtlc-levels-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'top.json'), emit(top, 'json').text);
  const read = await readDesign([join(folder, 'top.json')]);
  for (const netlist of [top, optimize(top, { passes: [], flatten: true }), read])
    expect(check(netlist).map(({ message }) => message)).toEqual(['the input `other` of `top` is never read']);
  expect(read.findSignal('pair_high').declaration.leafOf).toBe('pair');
});

test('a flood from one line is summarised, and hides no other line', () => {
  const m = built((m) => {
    for (let at = 0; at < 1000; at++) m.input(`a${at}`);
    m.input('last');
  });
  const messages = check(m).map(({ message }) => message);
  expect(messages).toHaveLength(7);
  expect(messages.slice(5)).toEqual([
    '995 more findings of this lint are not shown',
    expect.stringContaining('`last`'),
  ]);
});

test('the manual lists every lint with its default level', () => {
  const manual = readFileSync(new URL('../../../docs/lints.md', import.meta.url), 'utf8');
  for (const [name, { level }] of lintTable) expect(manual).toContain(`| \`${name}\` | ${level} |`);
});
