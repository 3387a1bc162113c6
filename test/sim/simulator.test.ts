import { readFileSync } from 'node:fs';
import { mux, RtlNetlist, Simulator, sint, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import counter from '../../examples/counter.js';
import { diagnosticOf, refusalOf } from '../support/errors.js';
import { interpret } from '../support/interpreter.js';

function passThrough(type) {
  const m = new RtlNetlist('wire');
  m.output('y', type).assign(m.input('a', type));
  return m;
}

test('runs the counter and leaves its netlist as it was', () => {
  const m = counter();
  const contents = () => [m.idLimit, [...m.signals], [...m.statements], [...m.cells]].flat();
  const before = contents();
  const sim = interpret(m);
  const other = new Simulator(m, { engine: 'interpreter' });
  sim.set({ rst: 0, en: 1 });
  sim.tick(5);
  expect([sim.get('q'), sim.bits('count'), sim.get('clk'), other.get('q')]).toEqual([5n, '00000101', 0n, 0n]);
  expect(contents().filter((each, at) => each !== before[at])).toEqual([]);
  m.validate();
});

describe('values', () => {
  test('inputs start at 0 and take numbers, bigints, booleans and digits', () => {
    const sim = interpret(passThrough(sint(70)));
    expect(sim.get('y')).toBe(0n);
    for (const [given, read] of [
      [-3, -3n],
      [-(2n ** 69n), -(2n ** 69n)],
      [true, 1n],
      ['1'.repeat(70), -1n],
    ]) {
      sim.set('a', given);
      expect(sim.get('y')).toBe(read);
    }
  });

  test('`bits` shows unknown bits and `get` refuses them', () => {
    const sim = interpret(passThrough(uint(4)));
    sim.set('a', '1x_0X');
    expect(sim.bits('y')).toBe('1x0x');
    expect(refusalOf(() => sim.get('y'))).toContain('`y` has unknown bits: 1x0x');
    sim.set('a', 'x');
    expect(sim.bits('y')).toBe('xxxx');
  });

  test('width 0 reads 0', () => {
    const sim = interpret(passThrough(uint(0)));
    sim.set('a', 0);
    expect([sim.get('y'), sim.bits('y')]).toEqual([0n, '']);
  });

  test.each([
    [uint(8), 256, '`a` is uint(8) and cannot be set to 256; it holds 0 to 255'],
    [uint(8), -1, 'cannot be set to -1'],
    [sint(8), 128, 'it holds -128 to 127'],
    [uint(8), 1.5, 'give a whole number'],
    [uint(64), 2 ** 60, 'write it as a bigint'],
    [uint(8), '12', 'one digit 0, 1, x or z for each bit, so 8 here'],
    [uint(8), '101', 'so 8 here'],
    [uint(8), 'z', 'only an `inout` can float'],
    [uint(8), null, 'give a number'],
    [uint(8), undefined, '`set` needs a value for `a`'],
  ])('refuses for %o the value %s', (type, value, message) => {
    expect(refusalOf(() => interpret(passThrough(type)).set('a', value))).toContain(message);
  });

  test('a refused `set` changes nothing', () => {
    const sim = interpret(counter());
    expect(() => sim.set({ en: 1, rst: 2 })).toThrow('cannot be set to 2');
    expect(() => sim.set(new Map([['en', 1]]))).toThrow('a plain object');
    expect(sim.get('en')).toBe(0n);
  });
});

describe('names', () => {
  function nested() {
    const leaf = new RtlNetlist('leaf');
    const doubled = leaf.sig('a.doubled', uint(8));
    doubled.assign(leaf.input('a', uint(8)).shl(1));
    leaf.output('y', uint(8)).assign(doubled);
    const middle = new RtlNetlist('middle');
    middle.instance('gen[0].leaf', leaf, { a: middle.input('a', uint(8)), y: middle.output('y', uint(8)) });
    const m = new RtlNetlist('top');
    const between = m.sig('first.between', uint(8));
    m.instance('first', middle, { a: m.input('__proto__', uint(8)), y: between });
    m.instance('second', middle, { a: between, y: m.output('y', uint(8)) });
    return interpret(m);
  }

  test('paths reach into each instance, through names with dots', () => {
    const sim = nested();
    sim.set('__proto__', 3);
    const paths = ['first.a', 'first.between', 'first.gen[0].leaf.a.doubled', 'second.gen[0].leaf.a.doubled', 'y'];
    expect(paths.map((path) => sim.get(path))).toEqual([3n, 6n, 6n, 12n, 12n]);
  });

  test('unknown ones get a suggestion', () => {
    const sim = interpret(counter());
    expect(refusalOf(() => sim.get('cuont'))).toBe('`counter` has no signal `cuont`; did you mean `count`?');
    expect(refusalOf(() => sim.set('rts', 1))).toBe('`counter` has no input `rts`; did you mean `rst`?');
    expect(refusalOf(() => sim.set('q', 1))).toBe('`q` is no input of `counter`; the choices are `clk`, `rst`, `en`');
    expect(refusalOf(() => nested().get('secnod.y'))).toContain('did you mean `second.y`?');
    expect(refusalOf(() => nested().get('first.gen[0].leaf.a.double'))).toContain('`first.gen[0].leaf.a.doubled`?');
    expect(refusalOf(() => new Simulator(counter(), { engine: 'interpeter' }))).toContain('mean `interpreter`?');
    expect(refusalOf(() => new Simulator(counter(), { engin: 'interpreter' }))).toContain('mean `engine`?');
    expect(refusalOf(() => interpret(counter))).toBe('a `Simulator` needs an `RtlNetlist`');
  });

  test('a signal that is newer than the simulator is refused', () => {
    const m = counter();
    const sim = interpret(m);
    m.input('late');
    expect(refusalOf(() => sim.set('late', 1))).toContain('`late` was added after the simulator was made');
  });
});

describe('tick', () => {
  /** Counts on each clock that `clocksOf` makes from the inputs. */
  function counting(inputs, clocksOf) {
    const m = new RtlNetlist('top');
    for (const [index, clk] of clocksOf(...inputs.map((name) => m.input(name)), m).entries()) {
      const count = m.output(`n${index}`, uint(8), { clk, defVal: 0 });
      count.assign(count.add(1));
    }
    return interpret(m);
  }

  function throughChild(a, m) {
    const child = new RtlNetlist('buffer');
    child.output('y').assign(child.input('a').not().not());
    const y = m.sig('y');
    m.instance('buffer', child, { a, y });
    return y;
  }

  function divided(clk, m) {
    const half = m.sig('half', uint(1), { clk, defVal: 0 });
    half.assign(half.not());
    return half;
  }

  function latchedGate(clk, en, m) {
    const held = m.latch('held');
    m.if(clk.not(), () => held.assign(en));
    return clk.and(held);
  }

  test.each([
    ['an instance', ['en', 'phi'], (_, phi, m) => [throughChild(phi, m)], 4n],
    ['a divider', ['en', 'phi'], (_, phi, m) => [divided(phi, m)], 2n],
    ['a gate, by its name', ['en', 'sys_clk'], (en, clk) => [clk.and(en)], 4n],
    ['a gate whose enable is named after it', ['clk_en', 'clk'], (en, clk) => [clk.and(en)], 4n],
    ['a gate, when it also clocks directly', ['en', 'phi'], (en, phi) => [phi.and(en), phi], 4n],
    ['a latch and a gate', ['clkEn', 'CK'], (en, clk, m) => [latchedGate(clk, en, m)], 4n],
    ['a multiplexer', ['clk_sel', 'clk'], (select, clk, m) => [mux(select, clk, divided(clk, m))], 4n],
  ])('finds the clock through %s', (_, inputs, clocksOf, count) => {
    const sim = counting(inputs, clocksOf);
    sim.set(inputs[0], 1);
    sim.tick(4);
    expect(sim.get('n0')).toBe(count);
  });

  test('needs a name among several clocks', () => {
    const sim = counting(['a', 'b', 'c'], (a, b) => [a, b]);
    expect(refusalOf(() => sim.tick())).toBe(
      "`top` has several inputs that may be its clock: `a`, `b`; name the one to run, as in `tick(1, 'a')`",
    );
    sim.tick(3, 'b');
    expect([sim.get('n0'), sim.get('n1')]).toEqual([0n, 3n]);
    expect(() => counting(['a', 'b'], (a, b) => [a.and(b)]).tick()).toThrow('`a`, `b`');
    expect(() => counting(['clk', 'a', 'b'], (clk, a, b) => [clk, a.and(b)]).tick()).toThrow('`clk`, `a`, `b`');
    expect(() => counting(['clk', 'wclk', 'en'], (clk, w, en) => [clk, w.and(en)]).tick()).toThrow('`clk`, `wclk`\n');
  });

  test('says so when no input is a clock, unless the design has no state', () => {
    expect(() => counting([], (m) => [m.sig('floating')]).tick()).toThrow('no input of `top` clocks');
    expect(() => counting([], (m) => [m.input('pins', uint(8)).bit(0)]).tick()).toThrow('`pins` has 8 bits');
    const sim = interpret(passThrough(uint(1)));
    sim.tick(3);
    expect(sim.get('y')).toBe(0n);
  });

  test('gives as many rising edges from a high clock as from a low one', () => {
    const sim = counting(['clk'], (clk) => [clk]);
    sim.set('clk', 1);
    sim.tick(0);
    expect([sim.get('n0'), sim.get('clk')]).toEqual([1n, 1n]);
    sim.tick(2);
    expect([sim.get('n0'), sim.get('clk')]).toEqual([3n, 0n]);
  });

  test('refuses what is no number of cycles', () => {
    const sim = interpret(counter());
    for (const cycles of [-1, 0.5, Number.NaN]) expect(() => sim.tick(cycles)).toThrow('a whole number from 0');
    expect(refusalOf(() => sim.tick('clk'))).toContain("write `tick(1, 'clk')`");
  });
});

describe('assertions', () => {
  function checked(clocked) {
    const child = counter();
    child.assert(child.findSignal('count').ne(3), 'reached 3', clocked ? { clk: child.findSignal('clk') } : {});
    const m = new RtlNetlist('top');
    m.instance('unit', child, { clk: m.input('clk'), rst: 0, en: 1, q: m.output('q', uint(8)) });
    return interpret(m);
  }

  test('a clocked one fails at the edge, with its message, cycle and line', () => {
    const sim = checked(true);
    sim.tick(3);
    const { code, message, spans } = diagnosticOf(() => sim.tick(10));
    expect([code, message]).toEqual(['assertion', 'an assertion in `unit` failed in cycle 3: reached 3']);
    expect(readFileSync(spans[0].file, 'utf8').split('\n')[spans[0].line - 1]).toContain('child.assert(');
    sim.tick(2);
    expect(sim.get('q')).toBe(6n);
  });

  test('one without a clock fails as soon as the design has settled, and `set` counts cycles too', () => {
    const sim = checked(false);
    for (const clk of [1, 0, 1, 0]) sim.set({ clk });
    expect(() => sim.set('clk', 1)).toThrow('failed in cycle 2: reached 3');
  });

  test('nothing fails at construction, off its path, on a glitch or on x', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a');
    const b = m.input('b');
    const off = m.input('off');
    m.if(off.not(), () => m.assert(a.xor(b), 'equal'));
    const sim = interpret(m);
    for (const values of [{ a: 1 }, { a: 0, b: 1 }, { a: 'x' }, { a: 1, off: 1 }]) sim.set(values);
    expect(() => sim.set('off', 0)).toThrow('an assertion failed in cycle 0: equal');
    expect(() => interpret(m).tick()).toThrow('equal');
  });
});

describe('designs that cannot run', () => {
  test('conflicting drivers', () => {
    const m = new RtlNetlist('top');
    const y = m.output('y');
    m.instance('inner', passThrough(uint(1)), { a: 1, y });
    y.assign(0);
    expect(refusalOf(() => interpret(m))).toContain('`y` has drivers that conflict');
  });

  test('a hierarchy that is endless, or too large to hold', () => {
    const endless = new RtlNetlist('endless');
    endless.instance('again', endless, {});
    expect(refusalOf(() => interpret(endless))).toContain('`endless` contains itself');
    let top = new RtlNetlist('level0');
    for (let level = 1; level <= 60; level++) {
      const child = top;
      top = new RtlNetlist(`level${level}`);
      for (const name of ['left', 'right']) top.instance(name, child, {});
    }
    expect(diagnosticOf(() => interpret(top)).code).toBe('limit');
  });
});
