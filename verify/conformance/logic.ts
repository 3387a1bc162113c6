/** The kit's designs without state. They cover operators, statements and names. */

import { concat, constant, replicate } from '../../ir/builder/operands.js';
import { sint, type Type, uint } from '../../ir/core/types.js';
import { binary, dynamicPart, select } from '../../ir/logic/expressions.js';
import { inputOf, type KitDesign, show } from './design.js';

const types: Readonly<Record<string, Type>> = { u1: uint(1), u8: uint(8), s8: sint(8), u70: uint(70), s70: sint(70) };

function operators(suffix: string, type: Type): KitDesign {
  return {
    name: `operators_${suffix}`,
    build(m) {
      const a = inputOf(m, 'a', type);
      const b = inputOf(m, 'b', type);
      const amount = inputOf(m, 'amount', uint(4));
      const far = inputOf(m, 'far', uint(40));
      show(m, { add: a.add(b), sub: a.sub(b), mul: a.mul(b), neg: a.neg() });
      show(m, { and: a.and(b), or: a.or(b), xor: a.xor(b), not: a.not() });
      show(m, { shl: a.shl(amount), shr: a.shr(amount), shl_far: a.shl(far), shr_far: a.shr(far) });
      show(m, { eq: a.eq(b), ne: a.ne(b), lt: a.lt(b), le: a.le(b) });
      show(m, { all: a.reduceAnd(), any: a.reduceOr(), parity: a.reduceXor() });
      show(m, { mux: select(amount.bit(0), a, b), extend: a.resize(type.width + 3) });
    },
  };
}

const division: KitDesign = {
  name: 'division',
  build(m) {
    for (const [suffix, type] of Object.entries(types)) {
      const a = inputOf(m, `a_${suffix}`, type);
      const b = inputOf(m, `b_${suffix}`, type);
      show(m, { [`div_${suffix}`]: a.div(b), [`rem_${suffix}`]: a.rem(b) });
    }
    const a = inputOf(m, 'a', sint(6));
    const b = inputOf(m, 'b', sint(6));
    show(m, { unguarded: binary('div', a, b, 'x'), nested: a.add(a).rem(3).asUnsigned().add(b.asUnsigned()) });
  },
};

const vectors: KitDesign = {
  name: 'vectors',
  build(m) {
    const a = inputOf(m, 'a', uint(11));
    const b = inputOf(m, 'b', sint(5));
    const index = inputOf(m, 'index', uint(4));
    const nothing = m.wire('nothing', a.resize(0));
    show(m, { concat: concat(b, nothing, constant('10'), a), replicate: replicate(b, 3), slice: a.slice(9, 3) });
    show(m, { bit: a.bit(index), part: a.part(index, 3), inside: a.part(index.slice(1, 0), 4) });
    show(m, { unguarded: dynamicPart(a, index, 3, 'x'), narrow: b.resize(3), rotate: a.rol(index) });
    show(m, { signed: a.asSigned().resize(14), unsigned: b.asUnsigned().resize(8) });
    const wide = [33, 54, 65, 129, 300].map((width) => constant((1n << BigInt(width)) / 3n + 2n, uint(width)));
    for (const value of wide) show(m, { [`constant${value.width}`]: value.add(a.resize(value.width)) });
  },
};

/** A back end can get these wrong if its language takes the width or sign of an expression from the context. */
const nesting: KitDesign = {
  name: 'nesting',
  build(m) {
    const a = inputOf(m, 'a', uint(8));
    const b = inputOf(m, 'b', uint(8));
    const c = inputOf(m, 'c', sint(8));
    const amount = inputOf(m, 'amount', uint(3));
    const shared = a.mul(b).xor(c.asUnsigned());
    show(m, { wraps: a.add(b).shr(1).resize(12), stays_signed: c.shr(amount).asUnsigned().add(a) });
    show(m, { full: a.mulFull(c), middle: a.sub(b).slice(6, 2), negative: c.add(-3).lt(-5) });
    show(m, { order: a.sub(b.sub(shared)), mixed: a.or(b).and(shared), reduced: a.not().reduceAnd() });
    show(m, { chosen: a.shl(select(a.lt(b), amount, amount.not())) });
  },
};

const branches: KitDesign = {
  name: 'branches',
  build(m) {
    const a = inputOf(m, 'a', uint(6));
    const b = inputOf(m, 'b', uint(6));
    const code = inputOf(m, 'code', uint(3));
    const p = inputOf(m, 'p');
    const q = inputOf(m, 'q');
    const [chain, last, exact, wild] = ['chain', 'last', 'exact', 'wild'].map((name) => m.output(`o_${name}`, uint(6)));
    m.if(p, () => chain.assign(a))
      .elseIf(q, () => m.if(code.bit(0), () => chain.assign(b)).else(() => chain.assign(9)))
      .else(() => chain.assign(a.add(b)));
    last.assign(1);
    m.if(p, () => last.assign(a));
    m.if(q, () => last.assign(b));
    last.bit(2).assign(code.bit(1));
    m.switch(code)
      .case(0, () => exact.assign(a))
      .case([1, 6], () => exact.assign(b))
      .case(3, () => exact.assign(a.xor(b)))
      .default(() => exact.assign(33));
    m.switch(code)
      .case('1?0', () => wild.assign(a))
      .case('??0', () => wild.assign(b))
      .default(() => wild.assign(a.not()));
    const fallback = m.output('o_fallback', uint(6), { nopVal: b });
    m.switch(code)
      .case('01?', () => {})
      .case('1?1', () => fallback.assign(a))
      .case('000', () => fallback.assign(7));
  },
};

const partialWrites: KitDesign = {
  name: 'partial_writes',
  build(m) {
    const a = inputOf(m, 'a', uint(10));
    const b = inputOf(m, 'b', uint(3));
    const index = inputOf(m, 'index', uint(4));
    const [slices, bit, part] = ['slices', 'bit', 'part'].map((name) => m.output(`o_${name}`, uint(10)));
    for (const each of [slices, bit, part]) each.assign(a);
    m.if(index.bit(0), () => slices.slice(4, 2).assign(b));
    m.if(index.bit(1), () => slices.slice(6, 4).assign(b.not()));
    bit.bit(index).assign(b.bit(0));
    part.part(index, 3).assign(b);
    part.bit(5).assign(b.bit(1));
    const ripple = m.output('o_ripple', uint(4));
    ripple.bit(0).assign(b.bit(0));
    for (let at = 1; at < 4; at++) ripple.bit(at).assign(ripple.bit(at - 1).xor(a.bit(at)));
  },
};

const names: KitDesign = {
  name: 'names',
  build(m) {
    const awkward = [
      'module',
      'end',
      'signal',
      'wire',
      'if',
      'x',
      'X',
      '_x',
      'x__y',
      '1st',
      'a b',
      'größe',
      '$1',
      '\\',
    ];
    const documentation = { doc: 'two\nlines */ "quoted" \\', attributes: { keep: true, note: 'a "b"\n*) \\' } };
    const a = inputOf(m, 'a', uint(8));
    const result = awkward.reduce((value, name, at) => m.wire(name, value.rol(1).add(at + 1), documentation), a);
    show(m, { result });
  },
};

export const logicDesigns: readonly KitDesign[] = [
  ...Object.entries(types).map(([suffix, type]) => operators(suffix, type)),
  division,
  vectors,
  nesting,
  branches,
  partialWrites,
  names,
];
