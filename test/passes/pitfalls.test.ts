/**
 * Designs that the passes of other compilers have got wrong. Each is checked against its right values, in the
 * simulator, in Verilog and in VHDL.
 */
import { test } from 'vitest';
import { concat, mux, uint } from '../../index.js';
import { casesOf } from '../support/designs.js';
import { expectAgreement, randomVectors } from '../support/differential.js';
import { build, wires } from './build.js';
import { randomStatements } from './random-statements.js';
import { allowAll } from './support.js';

const byte = uint(8);

/** Each builds a design and returns vectors with the right values. */
const pitfalls = {
  partial_after_whole(m) {
    const x = m.output('x', byte);
    x.assign(m.input('a', byte));
    x.bit(m.input('i', uint(4))).assign(m.input('d'));
    return [
      { set: { a: 0xf0, i: 1, d: 1 }, expect: { x: 0xf2 } },
      { set: { i: 9 }, expect: { x: 0xf0 } },
    ];
  },
  two_clocked_partial_writes(m) {
    const r = m.output('r', uint(4), { clk: m.input('clk'), defVal: 0 });
    r.bit(m.input('i', uint(2))).assign(m.input('a'));
    r.bit(0).assign(m.input('b'));
    return [
      { set: { i: 2, a: 1, b: 1 }, tick: 1, expect: { r: 0b0101 } },
      { set: { i: 0, a: 1, b: 0 }, tick: 1, expect: { r: 0b0100 } },
    ];
  },
  other_bits_hold(m) {
    const r = m.output('r', byte, { clk: m.input('clk'), defVal: 0x81 });
    m.if(m.input('c'), () => r.bit(m.input('i', uint(3))).assign(m.input('d')));
    return [
      { set: { c: 1, i: 3, d: 1 }, tick: 1, expect: { r: 0x89 } },
      { set: { c: 0, i: 4 }, tick: 1, expect: { r: 0x89 } },
    ];
  },
  merging_keeps_order(m) {
    const [clk, c, d] = ['clk', 'c', 'd'].map((name) => m.input(name));
    for (const [name, options] of Object.entries({ x: { nopVal: 0 }, y: { nopVal: 0 }, p: { clk }, q: { clk } })) {
      const target = m.output(name, uint(2), options);
      for (const [at, condition] of [c, d, c].entries()) m.if(condition, () => target.assign(at + 1));
    }
    return [
      { set: { c: 1, d: 1 }, tick: 1, expect: { x: 3, y: 3, p: 3, q: 3 } },
      { set: { c: 0 }, tick: 1, expect: { x: 2, y: 2, p: 2, q: 2 } },
    ];
  },
  emptied_case(m) {
    const [y] = wires(m, 'y');
    m.switch(m.input('s', uint(2)))
      .case(1, () => m.sig('dead').assign(1))
      .default(() => y.assign(1));
    return [
      { set: { s: 1 }, expect: { y: 0 } },
      { set: { s: 2 }, expect: { y: 1 } },
    ];
  },
  overlapping_writes(m) {
    const x = m.output('x', byte);
    x.assign(m.input('a', byte));
    x.slice(5, 2).assign(0b1001);
    x.part(m.input('i', uint(3)), 3).assign(0b111);
    x.slice(3, 1).assign(0b010);
    return [
      { set: { a: 0, i: 3 }, expect: { x: 0b0011_0100 } },
      { set: { a: 0, i: 7 }, expect: { x: 0b1010_0100 } },
      { set: { a: 0xc0, i: 0 }, expect: { x: 0b1110_0101 } },
    ];
  },
  carry_chain(m) {
    const a = m.input('a', uint(3));
    const c = m.input('c');
    const x = m.output('x', uint(4));
    const y = m.output('y', uint(4));
    x.bit(0).assign(c);
    for (let at = 0; at < 3; at++) x.bit(at + 1).assign(x.bit(at).and(a.bit(at)));
    y.assign(concat(y.slice(2, 0).and(a), c));
    return [{ set: { a: 0b011, c: 1 }, expect: { x: 0b0111, y: 0b0111 } }];
  },
  registers_are_no_constants(m) {
    const [clk, rst, d] = ['clk', 'rst', 'd'].map((name) => m.input(name));
    const register = (name, options) => m.output(name, uint(1), { clk, ...options });
    const toggle = register('toggle', { defVal: 0 });
    toggle.assign(toggle.not());
    register('started', { defVal: 0 }).assign(1);
    register('running', { defVal: 1, syncRst: rst, resetVal: 0 }).assign(1);
    register('low', { defVal: 0 }).assign(d);
    register('high', { defVal: 1 }).assign(d);
    return [
      { expect: { toggle: 0, started: 0, running: 1, low: 0, high: 1 } },
      { set: { rst: 1 }, tick: 1, expect: { toggle: 1, started: 1, running: 0, low: 0, high: 0 } },
      { set: { rst: 0 }, tick: 1, expect: { toggle: 0, running: 1 } },
    ];
  },
  rewrite_through_slice(m) {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => m.input(name, uint(4)));
    m.output('y', uint(3)).assign(mux(m.input('s'), a.add(b).slice(3, 1), a.add(c).slice(3, 1)));
    return [
      { set: { a: 1, b: 1, c: 7, s: 1 }, expect: { y: 1 } },
      { set: { s: 0 }, expect: { y: 4 } },
    ];
  },
  // With one process in each instance, Icarus never finishes the first step in which both are active.
  handshake_between_modules(m) {
    const peer = build((m) => {
      const [give, done] = wires(m, 'give', 'done');
      const take = m.input('take');
      m.switch(m.input('state', uint(2))).case(1, () => [give.assign(1), done.assign(take)]);
    }, 'peer');
    const state = m.input('state', uint(2));
    const valid = m.sig('valid');
    const ready = m.sig('ready');
    m.instance('source', peer, { state, take: ready, give: valid, done: m.output('sent') });
    m.instance('sink', peer, { state, take: valid, give: ready, done: m.output('taken') });
    return [{ set: { state: 1 }, expect: { sent: 1, taken: 1 } }];
  },
};

test('the pitfalls of passes give the right values', async () => {
  const cases = Object.entries(pitfalls).flatMap(([name, body]) => {
    const m = build(() => {}, name);
    return casesOf(m, body(m));
  });
  await expectAgreement(cases);
});

test('random statements come out right in both languages', async () => {
  const cases = Array.from({ length: Number(process.env.SEEDS ?? 8) }, (_, seed) => {
    const netlist = randomStatements(seed, { latches: false });
    return { name: netlist.name, netlist, vectors: randomVectors(netlist, 30, seed), options: allowAll };
  });
  await expectAgreement(cases);
});
