import { defineBackend, emit, lower, NameScope, nameRules, RtlNetlist, uint } from 'rtlc';
import { describe, expect, it } from 'vitest';
import { featureNames } from '../../backends/features.js';
import { callerLocation } from '../../ir/support/location.js';

const without = (...unsupported) => defineBackend({ name: 'tiny', extensions: [], unsupported, emit: () => 'printed' });

function errorsOf(action) {
  try {
    action();
  } catch (error) {
    return error.diagnostics.filter(({ level }) => level === 'error');
  }
  return [];
}

describe('unsupported features', () => {
  const box = (blackBox) => {
    const child = new RtlNetlist('child', { blackBox });
    const y = child.output('y');
    const a = child.input('a');
    if (!blackBox) y.assign(a.not());
    return child;
  };
  const register = (m, a, options) => m.output('q', uint(1), { clk: m.input('clk'), ...options }).assign(a);
  const rom = (m, a) => m.output('y').assign(m.memory('words', uint(1), 2, { init: [1, 0] }).read(a));
  /** For each feature, a design with it, and the wider features that this design needs too. */
  const designs = {
    registers: [register],
    'falling-edges': [(m, a) => register(m, a, { edge: 'falling' }), 'registers'],
    'async-resets': [(m, a) => register(m, a, { asyncRst: m.input('rst'), resetVal: 0 }), 'registers'],
    'power-up-values': [(m, a) => register(m, a, { defVal: 1 }), 'registers'],
    latches: [(m, a) => m.if(m.input('open'), () => m.latch('l', uint(1), { attributes: { keep: 1 } }).assign(a))],
    memories: [rom, 'memory-contents'],
    'memory-contents': [rom, 'memories'],
    tristate: [(m, a) => m.inout('pad').drive(0, a)],
    pulls: [(m, a) => m.inout('pad', uint(1), { pull: 'up' }).drive(0, a), 'tristate'],
    instances: [(m, a) => m.instance('u', box(false), { a, y: m.output('y') })],
    'black-boxes': [(m, a) => m.instance('u', box(true), { a, y: m.output('y') })],
    assertions: [(m, a) => m.assert(a, 'holds')],
    division: [
      (m) =>
        m.output('y', uint(4)).assign(
          m
            .input('n', uint(4))
            .rem(m.input('d', uint(4)))
            .not(),
        ),
    ],
  };

  it.each(featureNames)('%s stops the designs that use it, and no other feature does', (feature) => {
    const [build, ...wider] = designs[feature];
    const m = new RtlNetlist('top');
    build(m, m.input('a'));
    const [error, ...more] = errorsOf(() => emit(m, without(feature), { optimize: false }));
    expect([error.code, error.spans[0].file, more]).toEqual(['unsupported', import.meta.filename, []]);
    const others = featureNames.filter((each) => each !== feature && !wider.includes(each));
    expect(emit(m, without(...others)).text).toBe('printed');
  });

  it('gives one error for many uses, at their lines, before `emit` runs', () => {
    const m = new RtlNetlist('top');
    const clk = m.input('clk');
    for (let at = 0; at < 9; at++) m.output(`q${at}`, uint(1), { clk }).assign(m.input(`d${at}`));
    const line = callerLocation().line - 1;
    const [error, ...more] = errorsOf(() => emit(m, { ...without('registers'), emit: () => expect.unreachable() }));
    expect(error.message).toBe('`q0` and 8 more need registers, which the back end `tiny` does not support');
    expect([error.spans.map((span) => span.line), more]).toEqual([Array(5).fill(line), []]);
  });

  it('refuses a misspelt feature', () => {
    expect(() => without('latch')).toThrow(/`latch` as unsupported[\s\S]*latches/);
  });
});

describe('nameRules', () => {
  const claimedNames = (rules, ...names) => {
    const scope = new NameScope(rules);
    return names.map((name) => scope.claim(name));
  };

  it('respells keywords, clashes and what the pattern does not match whole', () => {
    expect(claimedNames(nameRules(['end']), 'end', 'End', 'a b', '_a')).toEqual(['end_1', 'End', 'a_b', '_a']);
    expect(claimedNames(nameRules(['END'], { caseSensitive: false }), 'End', 'a', 'A')).toEqual(['End_1', 'a', 'A_2']);
    expect(claimedNames(nameRules([], { identifier: /[a-z]\w*/gi }), 'a', 'b', '_c', 'd!')).toEqual([
      'a',
      'b',
      'c',
      'd',
    ]);
  });

  it('refuses to rename a black box', () => {
    const m = new RtlNetlist('top');
    m.instance('u', new RtlNetlist('end', { blackBox: true }), {});
    const print = (_, context) => String(lower(context, { language: 'Tiny', names: nameRules(['end']) }).length);
    expect(() => emit(m, { ...without(), emit: print })).toThrow('Tiny cannot spell "end"');
  });
});
