import { concat, mux, RtlNetlist, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import { assignment } from '../../ir/core/statements.js';
import { diagnosticOf } from '../support/errors.js';
import { interpret } from '../support/interpreter.js';

/** The bits of `y` after each change of inputs. */
function responses(m, changes) {
  const sim = interpret(m);
  return changes.map((values) => {
    sim.set(values);
    return sim.bits('y');
  });
}

describe('statements', () => {
  test('read settled values, wherever these are assigned', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y', uint(2));
    const middle = m.sig('middle', uint(2));
    const a = m.input('a', uint(2));
    const body = [assignment(middle, a), assignment(y, middle)];
    m.addStatement({ kind: 'process', name: 'group', sensitivity: [], body });
    middle.bit(0).assign(1);
    expect(responses(m, [{ a: 0 }, { a: 2 }])).toEqual(['01', '11']);
  });

  test('a wire that nothing drives reads nopVal, else defVal, else x, as a black box does', () => {
    const box = new RtlNetlist('box', { blackBox: true });
    box.output('y', uint(1), { defVal: 1 });
    const m = new RtlNetlist('top');
    const boxed = m.sig('boxed');
    m.instance('box', box, { y: boxed });
    const idle = m.sig('idle', uint(1), { nopVal: m.input('a'), defVal: 1 });
    m.output('y', uint(4)).assign(concat(idle, m.sig('preset', uint(1), { defVal: 1 }), m.sig('open'), boxed));
    expect(responses(m, [{ a: 0 }, { a: 1 }])).toEqual(['01xx', '11xx']);
  });

  test('an unknown condition merges the branches that may run', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y', uint(4), { nopVal: 0b1111 });
    m.if(m.input('a'), () => y.assign(0b1100)).elseIf(m.input('b'), () => y.assign(0b1001));
    const changes = [
      { a: 'x', b: 1 },
      { a: 'x', b: 0 },
      { a: 0, b: 'x' },
      { a: 1, b: 'x' },
      { a: 'x', b: 'x' },
    ];
    expect(responses(m, changes)).toEqual(['1x0x', '11xx', '1xx1', '1100', '1xxx']);
  });

  test('an unknown subject merges the cases that may match', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y', uint(4));
    m.switch(m.input('s', uint(3)))
      .case(0, () => y.assign(0b0001))
      .case(1, () => y.assign(0b0011))
      .case('1?1', () => y.assign(0b0100))
      .default(() => y.assign(0b1000));
    const changes = ['00x', '1x1', '0x0', '10x', 'x01', 'x'].map((s) => ({ s }));
    expect(responses(m, changes)).toEqual(['00x1', '0100', 'x00x', 'xx00', '0xxx', 'xxxx']);
  });

  test('an unknown index merges the places that may be written', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y', uint(5), { nopVal: 0 });
    y.part(m.input('i', uint(40)), 2).assign(3);
    const changes = ['00x', '0x0', '10x', '11x'].map((low) => ({ i: low.padStart(40, '0') }));
    expect(responses(m, [...changes, { i: 'x'.padEnd(40, '0') }])).toEqual([
      '00x1x',
      '0xxxx',
      'x0000',
      '00000',
      '000xx',
    ]);
  });
});

describe('loops', () => {
  test('a carry chain inside one vector settles, however long', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a', uint(1500));
    const y = m.output('y', uint(1500));
    y.assign(a.xor(y.shr(1)));
    const sim = interpret(m);
    for (const binary of [3n ** 900n, 1n << 1499n, 5n]) {
      sim.set('a', binary ^ (binary >> 1n));
      expect(sim.get('y')).toBe(binary);
    }
  });

  test('bits of a vector may depend on each other through conditions and instances', () => {
    const inverter = new RtlNetlist('inverter');
    inverter.output('y', uint(3)).assign(inverter.input('a', uint(3)).not());
    const m = new RtlNetlist('top');
    const y = m.output('y', uint(3), { nopVal: 0 });
    const inverted = m.sig('inverted', uint(3));
    m.instance('inverter', inverter, { a: y, y: inverted });
    m.if(y.bit(1), () => y.bit(2).assign(1));
    y.bit(1).assign(inverted.bit(0));
    y.bit(0).assign(m.input('a'));
    expect(responses(m, [{ a: 0 }, { a: 1 }, { a: 0 }])).toEqual(['110', '001', '110']);
  });

  test('feedback through gates holds its value', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y');
    const other = m.sig('other');
    y.assign(m.input('reset').or(other).not());
    other.assign(m.input('set').or(y).not());
    expect(responses(m, [{}, { set: 1 }, { set: 0 }, { reset: 1 }, { reset: 0 }]).join('')).toBe('x1100');
  });

  test('one that never settles names its signals, and the simulator recovers', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y');
    const back = m.sig('back');
    const en = m.input('en');
    y.assign(en.and(back.not()));
    back.assign(y);
    m.output('bystander').assign(y);
    const sim = interpret(m);
    const { message, spans } = diagnosticOf(() => sim.set('en', 1));
    expect(message).toBe('a loop through `back`, `y` never settles');
    expect(spans).toHaveLength(2);
    sim.set('en', 0);
    expect(sim.get('bystander')).toBe(0n);
  });

  test('so does one through a latch or through clocks', () => {
    const m = new RtlNetlist('top');
    const spinning = m.latch('spinning', uint(4), { defVal: 0 });
    m.if(m.input('open'), () => spinning.assign(spinning.add(1)));
    const clear = m.sig('clear');
    const pulse = m.sig('pulse', uint(1), { clk: mux(m.input('run'), clear.not(), 0), asyncRst: clear, defVal: 0 });
    pulse.assign(1);
    clear.assign(pulse);
    expect(() => interpret(m).set('open', 1)).toThrow('a loop through `spinning` never settles');
    expect(() => interpret(m).set('run', 1)).toThrow('a loop through `pulse` never settles');
  });
});

describe('size', () => {
  test('a 10,000-case decoder and a 10,000-long else-if chain', () => {
    const m = new RtlNetlist('top');
    const s = m.input('s', uint(14));
    const y = m.output('y', uint(14), { nopVal: 0 });
    const cases = m.switch(s);
    const chain = m.if(0, () => y.assign(1));
    for (let at = 0; at < 10_000; at++) {
      const line = m.sig(`line${at}`, uint(1), { nopVal: 0 });
      cases.case(at, () => line.assign(1));
      chain.elseIf(line, () => y.assign(10_000 - at));
    }
    const sim = interpret(m);
    sim.set('s', 9_990);
    expect(sim.get('y')).toBe(10n);
    sim.set('s', 'x');
    expect(sim.bits('line77')).toBe('x');
  });

  test('instances 5,000 deep', () => {
    let top = new RtlNetlist('leaf');
    top.output('y', uint(16), { clk: top.input('clk') }).assign(0);
    for (let level = 0; level < 5000; level++) {
      const child = top;
      top = new RtlNetlist(`level${level}`);
      const inner = top.sig('inner', uint(16));
      top.instance('u', child, { clk: top.input('clk'), y: inner });
      top.output('y', uint(16)).assign(inner.add(1));
    }
    const sim = interpret(top);
    sim.tick();
    expect([sim.get('y'), sim.get(`${'u.'.repeat(4000)}y`)]).toEqual([5000n, 1000n]);
  });
});
