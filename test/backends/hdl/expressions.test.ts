import { describe, expect, it } from 'vitest';
import { concat, constant, emit, mux, type RtlSignal, replicate, sint, uint } from '../../../index.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement, randomVectors, standardRunners, verilator } from '../../support/differential.js';
import { randomExpressions } from '../../support/random-expressions.js';

const signs = design('signs', (m) => {
  const a = m.input('a', sint(8));
  const b = m.input('b', sint(8));
  const u = m.input('u', uint(8));
  return {
    quotient: a.div(b),
    remainder: a.rem(b),
    divided: a.div(b).asUnsigned().add(u),
    shifted: a.shr(1).asUnsigned().add(u),
    chosen: mux(u.bit(0), a.shr(2).asUnsigned(), u),
    narrow: a.resize(4),
    wide: a.add(b).resize(12),
    product: a.mul(b),
    full: a.mulFull(b),
    less: a.lt(b),
  };
});

const wrapping = design('wrapping', (m) => {
  const a = m.input('a', uint(8));
  const b = m.input('b', uint(8));
  return { third: a.add(a).rem(3).resize(16).add(1), half: a.add(b).shr(1).resize(16), inverted: a.not().resize(16) };
});

const byZero = design('by_zero', (m) => {
  const a = m.input('a', uint(8));
  const b = m.input('b', uint(8));
  const c = m.input('c');
  return { quotient: a.div(b), remainder: a.rem(b), unselected: mux(c, a.div(b), a).add(1), fixed: a.div(0) };
});

const longDivision = design('long_division', (m) => {
  const a = m.input('a', uint(65));
  const b = m.input('b', uint(65));
  return { quotient: a.div(b), whole: a.div(1) };
});

const farOff = design('far_off', (m) => {
  const a = m.input('a', uint(12));
  const s = m.input('s', sint(12));
  const far = m.input('far', uint(40));
  const near = m.input('near', uint(4));
  const written = (index: RtlSignal, width: number) => {
    const wire = m.sig(`${index.name}${width}`, uint(12));
    wire.assign(a);
    wire.part(index, width).assign(0);
    return wire;
  };
  return {
    left: a.shl(far),
    right: s.shr(far),
    bit: a.bit(far),
    nibble: a.part(far, 4),
    nearBit: a.bit(near),
    nearNibble: a.part(near, 4),
    aligned: a.part(concat(near, constant(0, uint(2))), 4),
    cleared: written(far, 1),
    clearedNibble: written(near, 4),
    clearedAll: written(near, 12),
    fixed: written(constant(10), 3),
    missed: written(constant(13), 2),
  };
});

const shapes = design('shapes', (m) => {
  const a = m.input('a', uint(8));
  const b = m.input('b', uint(8));
  const c = m.input('c');
  const d = m.input('d');
  return {
    middle: a.add(b).slice(5, 2),
    scalar: c.bit(a),
    moved: a.slice(7, 4).xor(b.slice(3, 0)),
    none: a.not().reduceAnd(),
    both: c.and(a.reduceAnd()).or(d.xor(b.reduceOr())),
    amount: a.shl(mux(c, b.slice(1, 0), 1)),
    mixed: c.and(d).or(c.not().and(a.bit(0))),
    bitSum: c.add(d).mul(c.asSigned().neg().asUnsigned()).shl(d),
    copies: replicate(concat(c, d), 3),
    lookup: constant(0xe4, uint(8)).bit(a.slice(2, 0)),
  };
});

const wide = [33, 54, 65, 129, 700].map((width) => [width, (1n << BigInt(width - 1)) + 0x1234567n] as const);
const constants = design('constants', (m) => {
  const zero = m.input('zero');
  return Object.fromEntries(
    wide.flatMap(([width, value]) => [
      [`u${width}`, zero.resize(width).add(value)],
      [`s${width}`, constant(-value + 0x2345678n, sint(width))],
    ]),
  );
});

const empty = design('empty', (m) => {
  const none = m.input('none', uint(0));
  const a = m.input('a', uint(4));
  const clk = m.input('clk');
  const held = m.sig('held', uint(0), { clk, defVal: 0 });
  held.assign(none);
  const chosen = m.sig('choice', uint(4), { nopVal: 1 });
  m.switch(none).case(0, () => chosen.assign(a));
  return {
    nothing: held,
    joined: concat(none, a, held),
    moved: a.shl(none),
    zero: none.resize(3),
    same: none.eq(held),
    chosen,
  };
});

describe('expressions in the output', () => {
  it('have the IR’s value in Icarus, GHDL and Verilator', () =>
    expectAgreement(
      [
        ...casesOf(signs, [
          {
            set: { a: -5, b: 2, u: 1 },
            expect: { quotient: -2, remainder: -1, divided: 255, shifted: 254, chosen: 254 },
          },
          { set: { a: -128, b: -1 }, expect: { quotient: -128, remainder: 0, wide: 127, product: -128, full: 128 } },
          { set: { a: -121 }, expect: { narrow: 7, less: 1 } },
        ]),
        ...casesOf(wrapping, [{ set: { a: 200, b: 100 }, expect: { third: 1, half: 22, inverted: 55 } }]),
        ...casesOf(byZero, [
          { set: { a: 9, b: 0, c: 0 }, expect: { quotient: 0, remainder: 0, unselected: 10, fixed: 0 } },
          { set: { c: 1 }, expect: { unselected: 1 } },
        ]),
        ...casesOf(longDivision, [
          { set: { a: 2n ** 64n + 5n, b: 1 }, expect: { quotient: 2n ** 64n + 5n, whole: 2n ** 64n + 5n } },
        ]),
        ...casesOf(farOff, [
          {
            set: { a: 0xfff, s: -2, far: 2 ** 32 + 1, near: 10 },
            expect: { left: 0, right: -1, bit: 0, nibble: 0, cleared: 0xfff, nearNibble: 3, clearedNibble: 0x3ff },
          },
          { set: { near: 12 }, expect: { nearBit: 0, nearNibble: 0, aligned: 0, clearedNibble: 0xfff } },
          { set: { near: 2 }, expect: { aligned: 15, clearedAll: 3 } },
        ]),
        ...casesOf(shapes, [
          { set: { a: 0, b: 0x3c, c: 1, d: 0 }, expect: { middle: 15, scalar: 1, none: 1, copies: 42 } },
        ]),
        ...casesOf(constants, [
          { set: { zero: 0 }, expect: Object.fromEntries(wide.map(([width, value]) => [`u${width}`, value])) },
        ]),
        ...casesOf(empty, [{ set: { a: 9 }, expect: { joined: 9, moved: 9, zero: 0, same: 1, chosen: 9 } }]),
      ],
      [...standardRunners, verilator()],
    ));

  it('leave no trace of width 0', () => {
    for (const backend of ['verilog', 'vhdl']) expect(emit(empty, backend).text).not.toMatch(/none|held|nothing|-1/);
  });

  it('keep their value however they nest', () =>
    expectAgreement(
      Array.from({ length: Number(process.env.DESIGNS ?? 60) }, (_, seed) => {
        const netlist = randomExpressions(seed, seed % 2 ? [1, 2, 3, 8] : [1, 5, 32, 33, 65]);
        return {
          name: netlist.name,
          netlist,
          vectors: randomVectors(netlist, 30, seed),
          options: { optimize: seed % 4 < 2 },
        };
      }),
    ));

  it('are printed once when shared, so 60 levels of sharing stay short', async () => {
    const shared = design('levels', (m) => {
      let value: RtlSignal = m.input('a', uint(16));
      for (let level = 0; level < 60; level++) value = value.add(value.shr(1)).xor(level);
      return { y: value };
    });
    for (const backend of ['verilog', 'vhdl']) expect(emit(shared, backend).text.match(/\+/g)).toHaveLength(60);
    await expectAgreement(casesOf(shared));
  });

  it('are cut into short lines when 100,000 deep', () => {
    const chain = design('chain', (m) => {
      const a = m.input('a', uint(8));
      const b = m.input('b', uint(8));
      let value: RtlSignal = a;
      for (let step = 0; step < 50_000; step++) value = value.add(a).xor(b);
      return { y: value };
    });
    for (const backend of ['verilog', 'vhdl']) {
      const { text } = emit(chain, backend, { optimize: false });
      expect(text.match(/\+/g)).toHaveLength(50_000);
      expect(text.split('\n').filter((line) => line.length > 100)).toEqual([]);
    }
  });
});
