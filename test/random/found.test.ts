/** A regression test for each fault that the random tests have found, reduced to a small design. */
import { expect, test } from 'vitest';
import { constant, emit, mux, optimize, RtlNetlist, Simulator, sint, uint } from '../../index.js';
import { outputOf, readText } from '../frontends/support.js';
import { casesOf, design } from '../support/designs.js';
import { compiled, expectAgreement } from '../support/differential.js';

test('a process runs even if all that it reads is in a write or a read out of range', () => {
  const netlist = design('asleep', (m) => {
    const y = m.output('y', uint(3), { nopVal: 5 });
    const z = m.output('z', uint(3), { nopVal: 2 });
    y.bit(constant(9)).assign(m.input('a'));
    z.bit(m.input('none', uint(0))).assign(m.memory('rom', uint(1), 2, { init: [1, 1] }).read(constant(7)));
    return undefined;
  });
  return expectAgreement(casesOf(netlist, [{ set: { a: 1 }, expect: { y: 5, z: 2 } }], {}, 4));
});

test('arithmetic in an address wraps', () => {
  const netlist = design('wrapping', (m) => {
    const clk = m.input('clk');
    const a = m.input('a', uint(2));
    const rom = m.memory('rom', uint(4), 4, { init: [5, 6, 7, 8] });
    const ram = m.memory('ram', uint(4), 4, { init: [0, 0, 0, 0] });
    ram.write(a.mul(3), 9, { clk });
    return { sum: rom.read(a.add(3)), difference: rom.read(a.sub(3), { clk }), written: ram.read(2) };
  });
  return expectAgreement(casesOf(netlist, [{ set: { a: 2 }, tick: 1, expect: { sum: 6, difference: 8, written: 9 } }]));
});

test('an output register keeps its power-up value when its port is unused, or it is never loaded', () => {
  const child = new RtlNetlist('child');
  const clk = child.input('clk');
  const toggle = child.output('toggle', uint(1), { clk, defVal: 1 });
  toggle.assign(toggle.not());
  child.output('copy').assign(toggle);
  child.output('idle', uint(1), { clk, defVal: 1 });
  child.output('partly', uint(2), { clk, defVal: 2 }).bit(0).assign(toggle);
  const netlist = design('parent', (m) => {
    const clk = m.input('clk');
    const idle = m.output('idle');
    const partly = m.output('partly', uint(2));
    m.instance('first', child, { clk, idle, partly, copy: m.output('copy') });
    m.instance('second', child, { clk, toggle: m.output('toggle') });
    return { seen: idle.and(partly.bit(1)) };
  });
  return expectAgreement(casesOf(netlist, [{ expect: { copy: 1, seen: 1 } }, { tick: 1, expect: { copy: 0 } }], {}, 4));
});

test('a part that is wider than its vector can be assigned at an index that is always 0', () => {
  const netlist = design('overhang', (m) => {
    const y = m.output('y', uint(2), { nopVal: 0 });
    const part = y.part(m.input('none', uint(0)), 3);
    part.assign(m.input('a', uint(3)));
    return { part };
  });
  return expectAgreement(casesOf(netlist, [{ set: { a: 6 }, expect: { y: 2, part: 2 } }], {}, 4));
});

test('a constant address, index or subject with `x` bits stands for one of its values in Yosys JSON', async () => {
  const netlist = design('vague', (m) => {
    const a = m.input('a', uint(4));
    const cut = m.output('cut', uint(4), { nopVal: 0 });
    const written = m.output('written', uint(4), { nopVal: 0 });
    const chosen = m.output('chosen', uint(1), { nopVal: 0 });
    written.bit(constant('1x')).assign(a.bit(0));
    cut.bit(0).assign(1);
    cut.part(constant('1x'), 2).assign(a.slice(1, 0));
    m.switch(constant('1x'))
      .case(2, () => chosen.assign(1))
      .case(3, () => chosen.assign(1));
    return { word: m.memory('rom', uint(2), 2, { init: [3, 3] }).read(constant('1x')) };
  });
  const imported = await readText('vague.json', emit(netlist, 'yosys-json', { optimize: false }).text);
  for (const each of [netlist, optimize(imported)]) {
    const digits = ['written', 'cut', 'chosen', 'word'].map((name) => outputOf(each, name, { a: 15 }));
    expect(digits.join(' ')).toMatch(/^..00 1.01 1 00$/);
  }
});

test('a switch on the wasm engine finds its subject when another function made the comparisons', () => {
  const netlist = design('long', (m) => {
    const clk = m.input('clk');
    const a = m.input('a', uint(2));
    const b = m.input('b', uint(8));
    const q = m.sig('q', uint(8), { clk, defVal: 0 });
    let chain = b;
    for (let step = 0; step < 2500; step++) chain = chain.mul(b).xor(step % 256);
    const [first, second, third] = [0, 1, 2].map((code) => a.add(b.resize(2)).eq(code));
    const early = mux(first.xor(second).xor(third), chain, b);
    q.assign(mux(first, early, mux(second, b.not(), mux(third, 7, early))));
    return { y: q };
  });
  return expectAgreement(casesOf(netlist, [{ set: { a: 3, b: 3 }, tick: 1, expect: { y: 7 } }], {}, 8), [compiled]);
});

test('an index that only the optimiser finds to be `x` still stands for one value', async () => {
  const netlist = design('late', (m) => {
    const a = m.input('a', uint(2));
    const y = m.output('y', uint(2));
    y.assign(a);
    y.bit(a.add(constant('xx'))).assign(m.input('b'));
    return undefined;
  });
  const imported = await readText('late.json', emit(netlist, 'yosys-json', { optimize: false }).text);
  for (const each of [netlist, optimize(imported)]) expect(outputOf(each, 'y', { a: 3, b: 1 })).toBe('11');
});

test('a register whose enable is written to Yosys JSON keeps its value, however an `x` in a condition is resolved', async () => {
  const netlist = design('held', (m) => {
    const [clk, rst, en] = ['clk', 'rst', 'en'].map((name) => m.input(name));
    const held = m.sig('held', uint(1), { clk, defVal: 1, asyncRst: rst, syncRst: en.add(constant('x')) });
    m.if(en, () => held.assign(m.input('d')));
    return { y: held };
  });
  for (const optimized of [true, false]) {
    const imported = await readText('held.json', emit(netlist, 'yosys-json', { optimize: optimized }).text);
    const simulator = new Simulator(optimize(imported));
    simulator.tick(1, 'clk');
    expect(simulator.get('y')).toBe(1n);
  }
});

test('an index and its guard change in the same delta cycle', () => {
  const netlist = design('skewed', (m) => {
    const y = m.output('y', uint(6), { nopVal: 0 });
    const chosen = mux(m.input('s'), m.input('a', sint(9)), m.input('b', sint(9)));
    y.part(chosen.asUnsigned(), 2).assign(3);
    const z = m.output('z', uint(2), { nopVal: 0 });
    m.switch(chosen.asUnsigned())
      .case(5, () => z.assign(1))
      .case(6, () => z.assign(2));
    return undefined;
  });
  const vectors = [
    { set: { s: 1, a: 1, b: 7 }, expect: { y: 6 } },
    { set: { s: 0 }, expect: { y: 0 } },
  ];
  return expectAgreement(casesOf(netlist, vectors, {}, 8));
});

test('a choice that is written to Yosys JSON gives one of its arms, however an `x` in a condition is resolved', async () => {
  const netlist = design('chosen', (m) => {
    const [a, b, d, p, q] = ['a', 'b', 'd', 'p', 'q'].map((name) => m.input(name));
    return { y: mux(constant('x'), mux(p, a, d), mux(q, b, d)) };
  });
  const imported = await readText('chosen.json', emit(netlist, 'yosys-json', { optimize: false }).text);
  for (const each of [netlist, imported, optimize(imported)])
    expect(outputOf(each, 'y', { a: 0, b: 0, d: 1, p: 1, q: 1 })).toBe('0');
});
