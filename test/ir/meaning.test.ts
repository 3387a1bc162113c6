/** Each rule of the IR's meaning, against models in plain integer arithmetic that share no code with it. */

import fc from 'fast-check';
import { concat, constant, mux, RtlNetlist, replicate, sint, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import { refusalOf } from '../support/errors.js';
import { interpret } from '../support/interpreter.js';

const modulo = (value, modulus) => ((value % modulus) + modulus) % modulus;
const size = (width) => 2n ** BigInt(width);
const floorDivide = (value, divisor) => (value - modulo(value, divisor)) / divisor;
const magnitude = (value) => (value < 0n ? -value : value);
const quotient = (a, b) => (b === 0n ? 0n : (magnitude(a) / magnitude(b)) * (a < 0n === b < 0n ? 1n : -1n));

function wrap(value, { signed, width }) {
  const low = modulo(value, size(width));
  return signed && width > 0 && low >= size(width - 1) ? low - size(width) : low;
}

/** Least significant first. */
const bitsOf = (value, { width }) => Array.from({ length: width }, (_, at) => modulo(floorDivide(value, size(at)), 2n));
const fromBits = (bits) => bits.reduceRight((sum, bit) => 2n * sum + bit, 0n);
const bitwise = (join) => (a, b, type) => {
  const other = bitsOf(b, type);
  return wrap(fromBits(bitsOf(a, type).map((bit, at) => join(bit, other[at]))), type);
};
const rotated = (a, by, type) =>
  wrap(fromBits(bitsOf(a, type).map((_, at, bits) => bits[modulo(BigInt(at) + by, BigInt(bits.length))])), type);
const past = (amount) => (amount > 200n ? 200n : amount);

function valuesOf(type) {
  const top = size(Math.max(0, type.width - 1));
  const corners = [
    0n,
    1n,
    2n,
    -1n,
    -5n,
    top,
    top - 1n,
    BigInt(type.width),
    BigInt(type.width - 1),
    3n ** 90n,
    -(7n ** 50n),
  ];
  const values = type.width <= 3 ? Array.from({ length: 2 ** type.width }, (_, at) => BigInt(at)) : corners;
  return [...new Set(values.map((value) => wrap(value, type)))];
}

const typesOf = (widths) => widths.flatMap((width) => [uint(width), sint(width)]);
const types = typesOf([0, 1, 2, 3, 5, 33, 64, 129]);
const alike = types.map((type) => [type, type]);
const alone = types.map((type) => [type, uint(0)]);
const withAmount = types.flatMap((type) => [0, 1, 2, 3, 8, 70].map((width) => [type, uint(width)]));
const mixed = typesOf([0, 1, 3, 65]).flatMap((left) => typesOf([0, 1, 2, 33]).map((right) => [left, right]));

const method = (name) => (a, b) => a[name](b);
const rules = [
  ['add', alike, method('add'), (a, b, type) => wrap(a + b, type)],
  ['sub', alike, method('sub'), (a, b, type) => wrap(a - b, type)],
  ['mul', alike, method('mul'), (a, b, type) => wrap(a * b, type)],
  ['div', alike, method('div'), (a, b, type) => wrap(quotient(a, b), type)],
  ['rem', alike, method('rem'), (a, b) => (b === 0n ? 0n : a - b * quotient(a, b))],
  ['addFull', mixed, method('addFull'), (a, b) => a + b],
  ['subFull', mixed, method('subFull'), (a, b) => a - b],
  ['mulFull', mixed, method('mulFull'), (a, b) => a * b],
  ['and', alike, method('and'), bitwise((a, b) => a * b)],
  ['or', alike, method('or'), bitwise((a, b) => a + b - a * b)],
  ['xor', alike, method('xor'), bitwise((a, b) => (a + b) % 2n)],
  ['eq', alike, method('eq'), (a, b) => a === b],
  ['ne', alike, method('ne'), (a, b) => a !== b],
  ['lt', alike, method('lt'), (a, b) => a < b],
  ['le', alike, method('le'), (a, b) => a <= b],
  ['gt', alike, method('gt'), (a, b) => a > b],
  ['ge', alike, method('ge'), (a, b) => a >= b],
  ['shl', withAmount, method('shl'), (a, b, type) => wrap(a * size(past(b)), type)],
  ['shr', withAmount, method('shr'), (a, b) => floorDivide(a, size(past(b)))],
  ['rol', withAmount, method('rol'), (a, b, type) => rotated(a, -b, type)],
  ['ror', withAmount, method('ror'), rotated],
  ['bit', withAmount, method('bit'), (a, b, type) => bitsOf(a, type)[b] ?? 0n],
  [
    'part',
    withAmount,
    (a, b) => a.part(b, 3),
    (a, b, type) => fromBits(bitsOf(a, type).slice(Number(b), Number(b) + 3)),
  ],
  ['neg', alone, method('neg'), (a, _, type) => wrap(-a, type)],
  ['not', alone, method('not'), (a, _, type) => wrap(-a - 1n, type)],
  ['reduceAnd', alone, method('reduceAnd'), (a, _, type) => !bitsOf(a, type).includes(0n)],
  ['reduceOr', alone, method('reduceOr'), (a) => a !== 0n],
  ['reduceXor', alone, method('reduceXor'), (a, _, type) => bitsOf(a, type).filter(Boolean).length % 2],
  ['asSigned', alone, method('asSigned'), (a, _, { width }) => wrap(a, { signed: true, width })],
  ['asUnsigned', alone, method('asUnsigned'), (a, _, { width }) => modulo(a, size(width))],
  ['resize', mixed, (a, b) => a.resize(b.width), (a, _, { signed }, { width }) => wrap(a, { signed, width })],
  ['concat', mixed, concat, (a, b, left, right) => fromBits([...bitsOf(b, right), ...bitsOf(a, left)])],
  ['replicate', alone, (a) => replicate(a, 3), (a, _, type) => fromBits([0, 1, 2].flatMap(() => bitsOf(a, type)))],
  ['mux', alike, (a, b) => mux(a.lt(b), a, b.not()), (a, b, type) => (a < b ? a : wrap(-b - 1n, type))],
];

test.each(rules)('%s is the same when simulated, folded and half folded', (_, pairs, build, model) => {
  for (const [left, right] of pairs) {
    const m = new RtlNetlist('top');
    const a = m.input('a', left);
    const b = m.input('b', right);
    const { type } = build(a, b);
    m.output('y', type).assign(build(a, b));
    for (const value of valuesOf(left)) m.output(`a=${value}`, type).assign(build(constant(value, left), b));
    for (const value of valuesOf(right)) m.output(`b=${value}`, type).assign(build(a, constant(value, right)));
    m.validate();
    const sim = interpret(m);
    for (const [x, y] of valuesOf(left).flatMap((x) => valuesOf(right).map((y) => [x, y]))) {
      sim.set({ a: x, b: y });
      const folded = build(constant(x, left), constant(y, right)).constant;
      const results = [sim.get('y'), sim.get(`a=${x}`), sim.get(`b=${y}`), wrap(folded.value, type), folded.unknown];
      const wanted = BigInt(model(x, y, left, right));
      expect(results, `${x} of ${left.width} bits, ${y} of ${right.width}`).toEqual([
        wanted,
        wanted,
        wanted,
        wanted,
        0n,
      ]);
    }
  }
});

test.each(rules)('%s never defines a bit that depends on an x', (_, pairs, build) => {
  const patterns = (width) =>
    width === 0 ? [''] : patterns(width - 1).flatMap((rest) => ['0', '1', 'x'].map((digit) => digit + rest));
  const fillings = (digits) =>
    digits.includes('x') ? ['0', '1'].flatMap((bit) => fillings(digits.replace('x', bit))) : [digits];
  const faults = [];
  for (const [left, right] of pairs.filter(([left, right]) => left.width <= 3 && right.width <= 3)) {
    const result = (a, b) => build(constant(a, left), constant(b, right)).constant;
    for (const [a, b] of patterns(left.width).flatMap((a) => patterns(right.width).map((b) => [a, b]))) {
      const { value, unknown } = result(a, b);
      const actual = fillings(a).flatMap((x) => fillings(b).map((y) => result(x, y).value));
      if (actual.some((each) => (each & ~unknown) !== value)) faults.push([a, b]);
    }
  }
  expect(faults).toEqual([]);
});

test.each([
  ['and', '01x01x01x', '000111xxx', '00001x0xx'],
  ['or', '01x01x01x', '000111xxx', '01x111x1x'],
  ['xor', '01x01x01x', '000111xxx', '01x10xxxx'],
  ['add', '000x', '0000', 'xxxx'],
  ['eq', '1x', '0x', '0'],
  ['eq', '1x', '1x', 'x'],
  ['div', 'xx', '00', '00'],
  ['shl', '01x1', '1', '1x10'],
  ['shl', '0101', 'x', 'xxxx'],
  ['reduceOr', '1x', '', '1'],
  ['reduceAnd', '0x', '', '0'],
  ['not', '01x', '', '10x'],
])('%s of %s and %s is %s', (name, a, b, digits) => {
  expect(constant(a)[name](constant(b)).constant).toEqual(constant(digits).constant);
});

test('an unknown sign extends, and an unknown mux keeps the bits that agree', () => {
  expect(constant('x0', sint(2)).resize(4).shr(1).constant).toEqual(constant('xxxx').constant);
  expect(mux(constant('x'), constant('0011'), constant('0110')).constant).toEqual(constant('0x1x').constant);
});

test('the examples that peers get wrong', () => {
  const signed = (value) => constant(value, sint(8));
  const read = ({ constant, type }) => wrap(constant.value, type);
  const results = [
    signed(-5).div(2),
    signed(-5).rem(2),
    signed(-128).div(-1),
    signed(5).rem(0),
    signed(-120).resize(3),
  ];
  expect(results.map(read)).toEqual([-2n, -1n, -128n, 0n, 0n]);
});

test('the growing operators are as wide as documented', () => {
  const [u8, u4, s4] = [uint(8), uint(4), sint(4)].map((type) => constant(0, type));
  const results = [u8.addFull(u4), u8.addFull(s4), u8.subFull(u4), u8.mulFull(u4), u8.mulFull(s4), u4.addFull(255)];
  expect(results.map(({ type }) => type)).toEqual([uint(9), sint(10), sint(9), uint(12), sint(12), uint(9)]);
});

describe('wiring', () => {
  /** A view of the vectors `a` and `b`: how to build it, and which of their 12 bits it shows for an index. */
  const view = (computed) =>
    fc.letrec((tie) => ({
      view: fc.oneof(
        { maxDepth: 4, depthSize: 'large' },
        fc.constantFrom(
          { build: ({ a }) => a, places: () => [0, 1, 2, 3, 4, 5, 6] },
          { build: ({ b }) => b, places: () => [7, 8, 9, 10, 11] },
        ),
        fc.tuple(tie('view'), fc.nat(), fc.nat()).map(([inner, first, second]) => {
          const { length } = inner.places(0);
          const [low, high] = [first % length, second % length].sort((x, y) => x - y);
          return { build: (s) => inner.build(s).slice(high, low), places: (i) => inner.places(i).slice(low, high + 1) };
        }),
        fc.tuple(tie('view'), tie('view')).map(([high, low]) => ({
          build: (s) => concat(high.build(s), low.build(s)),
          places: (i) => [...low.places(i), ...high.places(i)],
        })),
        tie('view').map((inner) => ({ build: (s) => inner.build(s).asSigned(), places: inner.places })),
        fc.tuple(tie('view'), fc.integer({ min: 1, max: 6 })).map(([inner, width]) => ({
          build: (s) => inner.build(s).part(s.i, width),
          places: (i) => Array.from({ length: width }, (_, at) => inner.places(i)[i + at]),
        })),
        ...(computed
          ? [
              tie('view').map((inner) => ({
                build: (s) =>
                  inner
                    .build(s)
                    .asSigned()
                    .resize(inner.places(0).length + 2),
                places: (i) => [...inner.places(i), inner.places(i).at(-1), inner.places(i).at(-1)],
              })),
            ]
          : []),
      ),
    })).view;
  const word = fc.bigInt(0n, 2n ** 100n);
  const options = { seed: 1, numRuns: 500 };

  test('any nest of slices, concatenations, casts and parts reads the right bits', () => {
    const property = fc.property(view(true), word, fc.nat(7), ({ build, places }, value, i) => {
      const m = new RtlNetlist('top');
      const shown = build({ a: m.input('a', uint(7)), b: m.input('b', sint(5)), i: m.input('i', uint(3)) });
      m.output('y', uint(shown.width)).assign(shown.asUnsigned());
      m.validate();
      const sim = interpret(m);
      sim.set({ a: wrap(value, uint(7)), b: wrap(value / 128n, sint(5)), i });
      expect(sim.get('y')).toBe(fromBits(places(i).map((place) => bitsOf(value, uint(12))[place] ?? 0n)));
    });
    fc.assert(property, options);
  });

  test('and writes them, in program order, leaving out what is out of range', () => {
    const property = fc.property(fc.array(fc.tuple(view(false), word), { maxLength: 3 }), fc.nat(7), (writes, i) => {
      const m = new RtlNetlist('top');
      const a = m.output('a', uint(7), { nopVal: 0 });
      const b = m.output('b', sint(5), { nopVal: 0 });
      const index = m.input('i', uint(3));
      const bits = Array(12).fill(0n);
      for (const [{ build, places }, value] of writes) {
        const written = places(i).filter((place) => place !== undefined);
        fc.pre(new Set(written).size === written.length);
        const target = build({ a, b, i: index });
        target.assign(wrap(value, target.type));
        for (const [at, bit] of bitsOf(value, target.type).entries()) bits[places(i)[at] ?? 'nowhere'] = bit;
      }
      m.validate();
      const sim = interpret(m);
      sim.set({ i });
      expect(sim.bits('b') + sim.bits('a')).toBe(bits.toReversed().join(''));
    });
    fc.assert(property, options);
  });

  test('a constant index out of range is an error', () => {
    const m = new RtlNetlist('top');
    const a = m.input('a', uint(8));
    expect(refusalOf(() => a.bit(8))).toBe('bit 8 is out of range for `a`; it has 8 bits, counted from 0');
    expect(refusalOf(() => a.slice(8, 1))).toContain('bits 8 to 1 are out of range');
    expect(refusalOf(() => a.part(-1, 2))).toContain('out of range');
    expect(refusalOf(() => m.memory('words', uint(8), 4).read(4))).toContain('address 4 is out of range for `words`');
  });
});

describe('statements', () => {
  function table(m, output) {
    const sim = interpret(m);
    return [0, 1, 2, 3].map((s) => {
      sim.set({ s });
      sim.tick();
      return sim.bits(output);
    });
  }

  test('the last assignment wins, and the first branch or case that matches', () => {
    const m = new RtlNetlist('top');
    const s = m.input('s', uint(2));
    const [last, branch, chosen] = ['last', 'branch', 'chosen'].map((name) => m.output(name, uint(2), { nopVal: 0 }));
    for (const value of [1, 2, 3]) m.if(s.bit(1 - (value % 2)), () => last.assign(value));
    m.if(s.bit(0), () => branch.assign(1))
      .elseIf(s.bit(1), () => branch.assign(2))
      .else(() => branch.assign(3));
    m.switch(s.asSigned())
      .case([1, -2], () => {})
      .case('1?', () => chosen.assign(2))
      .default(() => chosen.assign(1));
    expect(table(m, 'last')).toEqual(['00', '11', '10', '11']);
    expect(table(m, 'branch')).toEqual(['11', '01', '10', '01']);
    expect(table(m, 'chosen')).toEqual(['01', '00', '00', '10']);
  });

  test('where nothing is assigned, a register holds, a wire takes its nopVal, and a latch keeps its value', () => {
    const m = new RtlNetlist('top');
    const s = m.input('s', uint(2));
    const options = { register: { clk: m.input('clk'), defVal: 0 }, wire: { nopVal: s }, latch: {} };
    for (const [name, given] of Object.entries(options)) {
      const target = m.output(name, uint(2), given);
      m.if(s.eq(1), () => target.bit(s).assign(1));
    }
    expect(table(m, 'register')).toEqual(['00', '10', '10', '10']);
    expect(table(m, 'wire')).toEqual(['00', '11', '10', '11']);
    expect(table(m, 'latch')).toEqual(['xx', '1x', '1x', '1x']);
  });

  test('a memory port sees old or new data, the later write wins, and out of range is 0', () => {
    const m = new RtlNetlist('top');
    const clk = m.input('clk');
    const s = m.input('s', uint(2));
    const words = m.memory('words', uint(2), 3, { init: [1, 1, 1] });
    words.write(s, 2, { clk });
    m.if(s.eq(1), () => words.write(s, 3, { clk }));
    for (const collision of ['old', 'new']) words.read(s, { clk, collision, name: collision });
    words.read(s, { name: 'now' });
    expect(table(m, 'old')).toEqual(['01', '01', '01', '00']);
    expect(table(m, 'new')).toEqual(['10', '11', '10', '00']);
    expect(table(m, 'now')).toEqual(['10', '11', '10', '00']);
  });
});
