import { concat, constant, mux, RtlNetlist, RtlSyncSignal, replicate, sint, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import { refusalOf } from '../support/errors.js';
import { interpret } from '../support/interpreter.js';

function basics() {
  const m = new RtlNetlist('top');
  const clk = m.input('clk');
  const c = m.input('c');
  const a = m.input('a', uint(8));
  const b = m.input('b', uint(8));
  const s = m.input('s', sint(4));
  const child = new RtlNetlist('child');
  child.output('result', uint(8)).assign(child.input('value', uint(8)));
  return { m, clk, c, a, b, s, child, y: m.output('y', uint(8)), words: m.memory('words', uint(8), 4) };
}

describe('declarations', () => {
  test('ports keep their order, and the default type is one bit', () => {
    const { m, c } = basics();
    m.sig('inside');
    m.inout('pad');
    expect(m.ports.map(({ name, direction }) => `${direction} ${name}`).join()).toBe(
      'input clk,input c,input a,input b,input s,output y,inout pad',
    );
    expect([c.type, c.hidden, c.not().hidden]).toEqual([uint(1), false, true]);
  });

  test('a register is written through its `next`, which holds by default', () => {
    const { m, clk, c, a } = basics();
    const r = m.sig('r', uint(8), { clk, edge: 'falling', syncRst: c, asyncRst: a.bit(0), defVal: 1, resetVal: 2 });
    r.assign(a);
    expect(r).toBeInstanceOf(RtlSyncSignal);
    expect(m.statements[0].target).toBe(r.next);
    expect(r.next.nopVal).toBe(r);
    expect([r.defVal, ...r.flipFlop.resetValues].map(({ value }) => value)).toEqual([1n, 2n, 2n]);
    expect(r.flipFlop.clocking.resets.map((reset) => reset.async)).toEqual([true, false]);
    expect(r.flipFlop.clocking.clock.edge).toBe('falling');
  });

  test('a domain resets the registers that have a value for it', () => {
    const { m, clk, c } = basics();
    const domain = m.domain({ clk, syncRst: c, resetActive: 'low' });
    const registers = [
      domain.reg('p', uint(4), 0),
      domain.reg('q', uint(4)),
      domain.reg('r', uint(4), undefined, { resetVal: 3 }),
    ];
    expect(registers.map(({ flipFlop }) => flipFlop.clocking.resets[0]?.active)).toEqual(['low', undefined, 'low']);
    expect(registers.map(({ defVal }) => defVal?.value)).toEqual([0n, undefined, undefined]);
  });

  test('a literal without a type takes the narrowest one', () => {
    const literals = [0, 1, 255, 256, -1, -128, -129, 2n ** 64n, true, '0x_10'];
    const types = [uint(1), uint(1), uint(8), uint(9), sint(1), sint(8), sint(9), uint(65), uint(1), uint(4)];
    expect(literals.map((value) => constant(value).type)).toEqual(types);
  });
});

describe('operators', () => {
  test('are shared, whatever the order of commutative operands', () => {
    const { a, b } = basics();
    for (const name of ['add', 'mul', 'and', 'or', 'xor', 'eq', 'ne']) {
      expect(a[name](b)).toBe(b[name](a));
      expect(constant(3, uint(8))[name](a)).toBe(a[name](3));
    }
    expect(a.gt(b)).toBe(b.lt(a));
    expect(a.sub(b)).toBe(a.sub(b));
    const distinct = [a.sub(b), b.sub(a), a.shl(b), a.shr(b), a.slice(3, 0), a.slice(4, 1), a.add(1), a.add(2)];
    expect(new Set(distinct).size).toBe(distinct.length);
  });

  test('stay distinct among many, and after some are removed', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a', uint(64));
    const build = () => Array.from({ length: 50_000 }, (_, at) => a.add(BigInt(at) << 20n));
    const first = build();
    expect(new Set(first).size).toBe(first.length);
    for (const [at, sum] of first.entries()) if (at % 2) m.removeSignal(sum);
    expect(build().every((sum, at) => (sum === first[at]) === (at % 2 === 0))).toBe(true);
  });

  test('keep wiring in one form', () => {
    const { a, b, s } = basics();
    expect(a.slice(6, 1).slice(3, 2)).toBe(a.slice(4, 3));
    expect(concat(a, b).slice(11, 4)).toBe(concat(a.slice(3, 0), b.slice(7, 4)));
    expect(concat(a.slice(7, 4), a.bit(3), a.slice(2, 0))).toBe(a);
    expect(s.asUnsigned().asSigned()).toBe(s);
    expect(s.resize(8).resize(12)).toBe(s.resize(12));
    expect(s.resize(8).resize(4)).toBe(s);
    expect(mux(true, a, b)).toBe(a);
  });

  test('a constant belongs to no netlist, so any may use it', () => {
    const shared = constant(5, uint(8)).add(1);
    for (const { m, y, a } of [basics(), basics()]) {
      y.assign(a.add(shared));
      m.validate();
      expect(interpret(m).get('y')).toBe(6n);
    }
  });
});

describe('branches', () => {
  test('an else-if chain is one flat, frozen statement, which may grow after it was looked at', () => {
    const { m, a, y } = basics();
    const chain = m.if(a.eq(0), () => y.assign(0));
    y.bit(0).assign(1);
    expect(m.statements[0].branches).toHaveLength(1);
    chain.elseIf(a.eq(1), () => y.assign(y.drivers.length)).else(() => y.assign(2));
    const [statement] = m.statements;
    expect(m.statements.map(({ kind }) => kind)).toEqual(['if', 'assign']);
    expect([...statement.branches.map(({ body }) => body.length), statement.otherwise.length]).toEqual([1, 1, 1]);
    expect([statement, statement.branches, statement.branches[1].body[0]].every(Object.isFrozen)).toBe(true);
    m.validate();
  });

  test('a cell inside them acts on that path alone', () => {
    const m = new RtlNetlist('top');
    const s = m.input('s', uint(4));
    const lines = m.output('lines', uint(4), { pull: 'down' });
    m.switch(s)
      .case([3, '?10?'], () => lines.bit(0).drive(1))
      .case('1??1', () => m.if(s.bit(1), () => lines.bit(1).drive(1)).else(() => lines.bit(2).drive(1)))
      .default(() => lines.bit(3).drive(1));
    const sim = interpret(m);
    const taken = Array.from({ length: 16 }, (_, value) => {
      sim.set('s', value);
      return Math.log2(Number(sim.get('lines')));
    });
    expect(taken.join('')).toBe('3330003332310031');
  });

  test('a body that throws leaves the builder at the top level', () => {
    const { m, c, y } = basics();
    expect(() => m.if(c, () => y.assign(999))).toThrow('999');
    y.assign(1);
    expect(m.statements.at(-1).kind).toBe('assign');
  });
});

describe('instances', () => {
  test('outputs connect to anything that can be assigned', () => {
    const { m, clk, child, y } = basics();
    const r = m.sig('r', uint(8), { clk });
    m.instance('swapped', child, { value: 0x12, result: concat(y.slice(3, 0), y.slice(7, 4)) });
    m.instance('loaded', child, { value: y, result: r });
    m.instance('open', child, { value: 0 });
    m.validate();
    const sim = interpret(m);
    sim.tick();
    expect([sim.get('y'), sim.get('r')]).toEqual([0x21n, 0x21n]);
  });

  test('parameters keep their kind', () => {
    const parameters = { A: 'text', B: true, C: -7, D: 1.5, E: { real: 2 }, F: constant('1x'), G: 2n ** 40n };
    const instance = basics().m.instance('box', new RtlNetlist('box', { blackBox: true }), {}, { parameters });
    const kinds = ['string', 'boolean', 'integer', 'real', 'real', 'bits', 'bits'];
    expect([...instance.parameters.values()].map(({ kind }) => kind)).toEqual(kinds);
    expect(instance.parameters.get('G')).toMatchObject({ type: sint(42), value: { value: 2n ** 40n } });
  });
});

const nest = (m, c, levels) => levels > 0 && m.if(c, () => nest(m, c, levels - 1));
const nothing = () => {};

test.each(
  [
    [
      ({ a, s }) => a.add(s),
      'in `add`, `a` is uint(8), but `s` is sint(4); convert `s` with `.resize(8).asUnsigned()`',
    ],
    [({ y, c }) => y.assign(c), '`y` is uint(8), but `c` is uint(1); convert `c` with `.resize(8)`'],
    [({ s, a }) => s.lt(a.slice(3, 0)), 'convert the value with `.asSigned()`'],
    [({ y }) => y.assign(256), '256 does not fit uint(8); uint(8) holds 0 to 255; it needs uint(9)'],
    [({ s }) => s.eq(8), 'sint(4) holds -8 to 7; it needs sint(5)'],
    [({ y }) => y.assign(0.5), '0.5 is not a whole number'],
    [({ y }) => y.assign(2 ** 53), 'write it as a bigint'],
    [({ y }) => y.assign(undefined), 'expected a signal or a number, not `undefined`'],
    [({ a, b }) => a + b, '`a` is a signal, not a JavaScript number'],
    [({ a, s }) => a.shl(s), 'a shift amount is unsigned'],
    [({ a }) => a.shr(-1), 'a shift amount cannot be negative'],
    [({ a }) => a.slice(0, 7), 'write `slice(7, 0)`'],
    [({ a }) => a.resize(-1), 'a width is a whole number from 0'],
    [({ a }) => replicate(a, 2 ** 20), 'over the limit'],
    [({ a }) => concat(a, 1), '`concat` needs a width, which 1 lacks'],
    [({ a, b }) => concat([a, b]), 'spread it'],
    [({ c }) => mux(c, 1, 0), '`mux` cannot tell its type from two literals'],
    [({ a, c, s }) => mux(c, a, s), 'the first value of `mux` is uint(8), but `s` is sint(4)'],
    [() => constant('12'), 'holds more than the digits 0, 1 and x'],
    [({ a }) => a.assign(0), '`a` is an input and cannot be assigned'],
    [({ y }) => y.not().assign(0), 'an expression of uint(8) cannot be assigned'],
    [({ m }) => m.inout('pad').assign(0), 'use `drive(value, enable)`'],
    [({ a }) => a.drive(0), '`a` cannot be part of a bus'],
    [({ y, child }) => y.assign(child.ports[0]), '`result` belongs to the netlist `child`, not to `top`'],
    [({ a, child }) => a.add(child.ports[0]), 'pass it through a port'],
    [({ m }) => m.sig('a'), '`top` already has a signal named `a`'],
    [({ m }) => m.sig(uint(8)), 'the first argument is a name'],
    [({ m }) => m.sig('w', 8), 'write `uint(8)` or `sint(8)`'],
    [({ m }) => m.sig('w', uint(8), 5), 'expected an object of options, not `5`'],
    [({ m, clk }) => m.sig('w', uint(8), clk), 'expected an object of options, not `clk`'],
    [({ m, clk }) => m.sig('w', uint(8), { clk, defval: 0 }), 'there is no option `defval`; did you mean `defVal`?'],
    [({ m, clk }) => m.sig('w', uint(8), { clk, edge: 'faling' }), 'did you mean `falling`?'],
    [({ m, c }) => m.sig('w', uint(8), { syncRst: c }), '`w` has `syncRst` but no clock'],
    [({ m, clk, c }) => m.sig('w', uint(8), { clk, syncRst: c }), '`w` has a reset but no value to take'],
    [({ m, clk, a }) => m.sig('w', uint(8), { clk, defVal: a }), 'must be a literal or a constant, not `a`'],
    [({ m, a }) => m.sig('w', uint(8), { clk: a }), 'a clock is one bit, but `a` is uint(8)'],
    [() => new RtlNetlist('box', { blackbox: true }), 'did you mean `blackBox`?'],
    [() => new RtlNetlist('box', { blackBox: true }).output('y').assign(0), 'can have nothing but ports'],
    [({ m, clk, c }) => m.assert(c, 'set', { clock: clk }), 'there is no option `clock`; did you mean `clk`?'],
    [({ m, a }) => m.if(a, nothing), 'a condition is one bit, but `a` is uint(8); compare it'],
    [({ m, c, y }) => m.if(c, y.assign(1)), 'a branch takes a function'],
    [({ m, c }) => m.if(c, async () => {}), 'the body of a branch is async'],
    [({ m, c }) => nest(m, c, 257), 'statements nest deeper than 256 levels'],
    [({ m, s }) => m.switch(s).case('1?', nothing), 'has 2 digits, but the subject has 4 bits'],
    [({ m, s }) => m.switch(s).case('1x00', nothing), 'holds more than 0, 1 and ?'],
    [({ m, a, b }) => m.switch(a).case(b, nothing), 'a case needs a constant of 8 bits, not `b`'],
    [({ m, child }) => m.instance('u', child, {}), 'the instance `u` has no connection for `value`'],
    [({ m, child }) => m.instance('u', child, { valeu: 0 }), '`child` has no port `valeu`; did you mean `value`?'],
    [
      ({ m, child, s }) => m.instance('u', child, { value: s }),
      'the port `value` of `u` is uint(8), but `s` is sint(4)',
    ],
    [({ m, child, a }) => m.instance('u', child, { value: 0, result: a }), '`a` is an input'],
    [({ m, child }) => m.instance('u', child, { value: 0 }, { parameters: { N: 1 } }), 'takes no parameters'],
    [({ m, child, c }) => m.if(c, () => m.instance('u', child, { value: 0 })), 'is inside a branch'],
    [({ m }) => m.instance('u', basics, {}), 'needs an `RtlNetlist`'],
    [({ m }) => m.memory('words', uint(8), 4), 'already has a memory named `words`'],
    [({ m }) => m.memory('rom', uint(8), 1, { init: [1, 2] }), '`rom` has 1 words, but `init` has 2'],
    [({ m }) => m.memory('rom', uint(8), 2 ** 30), 'over the limit'],
    [({ words }) => words.write(0, 0), 'a write to `words` needs a clock'],
    [({ words, c }) => words.read(0, { enable: c }), 'are for synchronous read ports'],
    [({ words, clk, a }) => words.write(0, 0, { clk, mask: a.slice(2, 0) }), 'a mask of 3 bits does not divide'],
  ].map((row) => row.toReversed()),
)('says: %s', (message, slip) => {
  expect(refusalOf(() => slip(basics()))).toContain(message);
});

test('statements may nest as deep as the limit', () => {
  const { m, c, y } = basics();
  const descend = (levels) => (levels === 0 ? y.assign(7) : m.if(c, () => descend(levels - 1)));
  descend(256);
  m.validate();
  const sim = interpret(m);
  sim.set('c', 1);
  expect(sim.get('y')).toBe(7n);
});
