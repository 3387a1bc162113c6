import { describe, expect, it } from 'vitest';
import { concat, constant, emit, mux, RtlNetlist, sint, uint } from '../../../index.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement, ghdl, icarus, standardRunners, verilator } from '../../support/differential.js';

const falling = design('falling', (m) => {
  const clk = m.input('clk');
  const d = m.input('d', uint(4));
  const q = m.sig('late', uint(4), { clk, edge: 'falling', defVal: 0 });
  const viaNot = m.sig('viaNot', uint(4), { clk: clk.not(), defVal: 0 });
  q.assign(d);
  viaNot.assign(d);
  return { q, r: viaNot };
});

const constantProcess = design('constant_process', (m) => {
  const k = m.sig('k', uint(2));
  const y = m.output('y', uint(4));
  const z = m.output('z', uint(4));
  const a = m.input('a', uint(4));
  k.assign(2);
  m.switch(k)
    .case(2, () => y.assign(9))
    .default(() => y.assign(1));
  m.if(constant(1), () => z.assign(5)).else(() => z.assign(a));
  const folded = m.sig('folded', uint(4), { nopVal: 3 });
  m.if(a.shr(4).reduceOr().or(a.lt(0)), () => folded.assign(a));
  return { w: folded };
});

function stage(): RtlNetlist {
  return design('stage', (m) => {
    const clk = m.input('clk');
    const held = m.sig('held', uint(4), { clk, defVal: 0 });
    held.assign(m.input('d', uint(4)));
    return { q: held, clk_out: clk };
  });
}

/** A shift register whose clock takes a detour before each stage. With a delta cycle on it, data would skip stages. */
const detours = design('detours', (m) => {
  const clk = m.input('clk');
  const d = m.input('d', uint(4));
  const copy = m.sig('copy');
  const passed = m.sig('passed');
  const bundle = m.sig('bundle', uint(2));
  copy.assign(clk);
  bundle.assign(concat(passed, d.bit(0)));
  const first = m.sig('first', uint(4), { clk, defVal: 0 });
  const second = m.sig('second', uint(4), { clk: copy, defVal: 0 });
  const third = m.sig('third', uint(4));
  const fifth = m.sig('fifth', uint(4));
  const fourth = m.sig('fourth', uint(4), { clk: bundle.bit(1), defVal: 0 });
  first.assign(d);
  second.assign(first);
  m.instance('u', stage(), { clk: copy, d: second, q: third, clk_out: passed });
  fourth.assign(second);
  const picky = design('picky', (c) => {
    const clocks = c.input('clocks', uint(2));
    const held = c.sig('held', uint(4), { clk: clocks.bit(1), defVal: 0 });
    held.assign(c.input('d', uint(4)));
    return { q: held };
  });
  m.instance('v', picky, { clocks: bundle, d: fourth, q: fifth });
  return { y2: second, y3: third, y4: fourth, y5: fifth };
});

const divided = design('divided', (m) => {
  const clk = m.input('clk');
  const half = m.sig('half', uint(1), { clk, defVal: 0 });
  const count = m.sig('count', uint(4), { clk: half, defVal: 0 });
  half.assign(half.not());
  count.assign(count.add(1));
  return { q: count };
});

const gated = design('gated', (m) => {
  const clk = m.input('clk');
  const en = m.input('en');
  const source = m.sig('source', uint(4), { clk, defVal: 0 });
  const gate = m.sig('gate', uint(1), { nopVal: 0 });
  m.if(en, () => gate.assign(clk));
  const sink = m.sig('sink', uint(4), { clk: gate, defVal: 0 });
  source.assign(source.add(1));
  sink.assign(source);
  return { q: sink };
});

const resets = design('resets', (m) => {
  const [clk, rst_n, srst_n, en] = ['clk', 'rst_n', 'srst_n', 'en'].map((name) => m.input(name));
  const options = { clk, asyncRst: rst_n, resetActive: 'low' } as const;
  const a = m.sig('a', sint(4), { ...options, defVal: 1, resetVal: -3 });
  const b = m.output('b', uint(4), { ...options, syncRst: srst_n, resetVal: 7 });
  const idle = m.sig('idle', uint(4), { ...options, defVal: 2, resetVal: 3 });
  m.if(en, () => {
    a.assign(a.add(1));
    b.assign(b.sub(1));
  });
  return { q: a, peek: a.next, still: idle };
});

/** The process behind the reset first assigns its default of 1, which must not reach the flip-flop as an edge. */
const computedReset = design('computed_reset', (m) => {
  const clk = m.input('clk');
  const mode = m.input('mode', uint(2));
  const clear = m.sig('clear');
  clear.assign(1);
  m.switch(mode).case([0, 1], () => clear.assign(0));
  const count = m.sig('count', uint(4), { clk, asyncRst: clear, defVal: 0 });
  count.assign(count.add(1));
  return { q: count };
});

const latches = design('latches', (m) => {
  const clk = m.input('clk');
  const d = m.input('d', uint(4));
  const open = m.latch('open', uint(4), { defVal: 3 });
  m.if(clk, () => open.assign(d));
  const after = m.sig('after', uint(4), { clk, defVal: 0 });
  after.assign(open);
  return { held: open, q: after };
});

/** One process in the child drives both outputs, and the parent feeds one of them back to the other's input. */
const feedback = design('feedback', (m) => {
  const child = design('pair', (c) => {
    const s = c.input('s');
    const a = c.input('a', uint(4));
    const b = c.input('b', uint(4));
    const y = c.output('y', uint(4), { nopVal: 0 });
    const x = c.output('x', uint(4), { nopVal: 0 });
    c.if(s, () => {
      y.assign(b);
      x.assign(a);
    });
    return undefined;
  });
  const x = m.sig('x', uint(4));
  const y = m.output('y', uint(4));
  const s = m.input('s');
  m.instance('u', child, { s, a: m.input('a', uint(4)), b: x, x, y });
  const ripple = m.sig('ripple', uint(4), { nopVal: 0 });
  m.if(s, () => ripple.assign(concat(ripple.slice(2, 0).and(x.slice(2, 0)), s)));
  return { z: ripple };
});

function ram(depth: number, width: number, addressWidth: number): RtlNetlist {
  return design(`ram${depth}x${width}`, (m) => {
    const [clk, we, re] = ['clk', 'we', 're'].map((name) => m.input(name));
    const wa = m.input('wa', uint(addressWidth));
    const ra = m.input('ra', uint(addressWidth));
    const d = m.input('d', uint(width));
    const words = m.memory('words', uint(width), depth, {
      init: Array.from({ length: depth }, (_, at) => Number(at === 0)),
    });
    words.write(wa, d, { clk, enable: we, mask: width > 1 ? m.input('mask', uint(2)) : undefined });
    m.if(m.input('also'), () => words.write(ra, d.not(), { clk }));
    return {
      now: words.read(ra),
      sum: mux(re, words.read(wa), d).xor(d),
      old: words.read(ra, { clk, enable: re }),
      fresh: words.read(ra, { clk, enable: re, collision: 'new' }),
    };
  });
}

const twoClocks = design('two_clocks', (m) => {
  const words = m.memory('words', sint(6), 4);
  const a = m.input('a', uint(2));
  const d = m.input('d', sint(6));
  const [one, two, three] = ['one', 'two', 'three'].map((name) => m.input(name));
  words.write(a, d, { clk: one });
  words.write(a.not(), d, { clk: two, edge: 'falling' });
  const table = m.memory('table', uint(3), 5, { init: [1, 2, 3] });
  return { q: words.read(a, { clk: three }), entry: table.read(d.slice(2, 0)), beyond: table.read(constant(6)) };
});

const buses = design('buses', (m) => {
  const driver = design('driver', (c) => {
    const pad = c.inout('pad', uint(2));
    pad.drive(c.input('d', uint(2)), c.input('oe'));
    return { seen: pad.eq(3) };
  });
  const pads = m.inout('pads', uint(4));
  const d = m.input('d', uint(2));
  const line = m.sig('line', uint(1), { pull: 'up' });
  const seen = m.output('seen');
  m.instance('u', driver, { pad: pads.slice(3, 2), d, oe: m.input('oe'), seen });
  m.if(m.input('low'), () => line.drive(0));
  pads.bit(0).drive(d.bit(0), line);
  return { level: mux(line, d, 0) };
});

const choices = design('choices', (m) => {
  const s = m.input('s', uint(3));
  const t = m.input('t', sint(2));
  const d = m.input('d', uint(4));
  const outputs = ['exact', 'wild', 'overlapping', 'whole', 'long'].map((name) =>
    m.output(name, uint(4), { nopVal: 15 }),
  );
  const [exact, wild, overlapping, whole, long] = outputs;
  m.switch(s.add(1))
    .case([1, 2], () => exact.assign(d))
    .case([2, 3], () => {})
    .default(() => exact.assign(2));
  m.switch(s)
    .case('1??', () => wild.assign(1))
    .case('0?1', () => wild.assign(d));
  m.switch(s)
    .case('1??', () => overlapping.assign(1))
    .case('??1', () => overlapping.assign(d));
  const cases = m.switch(t);
  for (const value of [-2, -1, 0, 1]) cases.case(value, () => whole.assign(d.add(value + 2)));
  const key = concat(s, t, d);
  const chain = m.if(key.eq(0), () => long.assign(0));
  for (let at = 1; at < 300; at++) chain.elseIf(key.le(at), () => long.assign(at % 15));
  return undefined;
});

describe('time and state in the output', () => {
  it('behave as the IR does in Icarus and GHDL', () =>
    expectAgreement([
      ...casesOf(falling, [
        { set: { d: 5, clk: 1 }, expect: { q: 0, r: 0 } },
        { set: { clk: 0 }, expect: { q: 5, r: 5 } },
      ]),
      ...casesOf(constantProcess, [{ expect: { y: 9, z: 5, w: 3 } }]),
      ...casesOf(detours, [
        { set: { d: 7 }, tick: 1, expect: { y2: 0, y3: 0, y4: 0, y5: 0 } },
        { tick: 1, expect: { y2: 7, y3: 0, y4: 0, y5: 0 } },
        { tick: 1, expect: { y3: 7, y4: 7, y5: 0 } },
      ]),
      ...casesOf(divided, [{ tick: 5, expect: { q: 3 } }]),
      ...casesOf(resets, [
        { set: { rst_n: 0, srst_n: 1, en: 1 }, expect: { q: -3, b: 7, peek: -2, still: 3 } },
        { tick: 2, expect: { q: -3 } },
        { set: { rst_n: 1 }, tick: 2, expect: { q: -1, b: 5 } },
        { set: { srst_n: 0 }, tick: 1, expect: { q: 0, b: 7 } },
      ]),
      ...casesOf(computedReset, [
        { tick: 2, expect: { q: 2 } },
        { set: { mode: 1 }, expect: { q: 2 } },
        { set: { mode: 2 }, expect: { q: 0 } },
      ]),
      ...casesOf(latches, [
        { set: { d: 9 }, expect: { held: 3 } },
        { tick: 1, expect: { held: 9, q: 3 } },
      ]),
      ...casesOf(feedback, [
        { set: { s: 1, a: 7 }, expect: { y: 7, z: 15 } },
        { set: { a: 5 }, expect: { y: 5, z: 3 } },
      ]),
      ...casesOf(twoClocks),
      ...casesOf(buses, [
        { set: { d: 3, oe: 0, low: 1 }, expect: { pads: 'zzzz', level: 0 } },
        { set: { oe: 1, low: 0 }, expect: { pads: '11z1', level: 3, seen: 1 } },
      ]),
      ...casesOf(
        choices,
        [{ set: { s: 2, t: -2, d: 3 }, expect: { exact: 15, wild: 15, whole: 3, long: 13 } }],
        {},
        300,
      ),
    ]));

  it('gives the stated data on a collision, and 0 out of range, in Verilator too', () =>
    expectAgreement(
      [
        ...casesOf(ram(12, 8, 5), [
          {
            set: { we: 1, re: 1, mask: 3, wa: 3, ra: 3, d: 0x5a },
            tick: 1,
            expect: { now: 0x5a, old: 0, fresh: 0x5a },
          },
          { set: { mask: 1, d: 0xff }, tick: 1, expect: { now: 0x5f, old: 0x5a, fresh: 0x5f } },
          { set: { also: 1, mask: 3 }, tick: 1, expect: { now: 0, fresh: 0 } },
          { set: { also: 0, wa: 19, ra: 19 }, tick: 1, expect: { now: 0, old: 0, fresh: 0 } },
          { set: { ra: 3 }, expect: { now: 0 } },
        ]),
        ...[ram(16, 4, 4), ram(1, 2, 1), ram(9, 1, 2), ram(4, 6, 40)].flatMap((each) => casesOf(each, [], {}, 200)),
      ],
      [...standardRunners, verilator()],
    ));

  it('gates a clock without a race in Verilog', () =>
    expectAgreement(casesOf(gated, [{ set: { en: 1 }, tick: 3, clock: 'clk', expect: { q: 2 } }], {}, 0), [icarus()]));

  it('warns in VHDL of a clock that must come late, and only then', () => {
    const codes = (netlist: RtlNetlist) => emit(netlist, 'vhdl').diagnostics.map(({ code }) => code);
    const sampling = design('sampling', (m) => {
      const clk = m.input('clk');
      const count = m.sig('count', uint(4), { clk, defVal: 0 });
      count.assign(count.add(1));
      m.output('q', uint(4), { clk: count.bit(0) }).assign(count);
      return undefined;
    });
    expect([gated, sampling].map(codes)).toEqual([['derived-clock'], ['derived-clock']]);
    expect([detours, divided, falling].flatMap(codes)).toEqual([]);
    expect(emit(gated, 'verilog').diagnostics).toEqual([]);
  });

  it('keeps a black box bound by its own names, with the parameters of each instance', () => {
    const box = new RtlNetlist('Adder', { blackBox: true });
    box.input('in', uint(4));
    box.output('out', uint(4));
    box.output('spare');
    const top = design('top', (m) => {
      const a = m.input('a', uint(4));
      const x = m.output('x', uint(4));
      const y = m.output('y', uint(4));
      m.instance('first', box, { in: a, out: x }, { parameters: { STEP: 2, MODE: 'a "b"', GAIN: { real: 1 } } });
      m.instance('Adder', box, { in: a.not(), out: y }, { parameters: { FLIP: constant(1, uint(4)) } });
      return undefined;
    });
    const models = {
      verilog: `module Adder #(parameter STEP = 1, MODE = "", GAIN = 0.5, FLIP = 0) (input [3:0] in, output [3:0] out, output spare);
        assign out = (in + STEP + (MODE == "a \\"b\\"") + (GAIN == 1.0)) ^ FLIP;
        endmodule`,
      vhdl: `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity Adder is
          generic (STEP : integer := 1; MODE : string := ""; GAIN : real := 0.5; FLIP : std_logic_vector := x"0");
          port (\\in\\ : in std_logic_vector(3 downto 0); \\out\\ : out std_logic_vector(3 downto 0); spare : out std_logic);
        end;
        architecture model of Adder is begin
          \\out\\ <= std_logic_vector(unsigned(\\in\\) + STEP + boolean'pos(MODE = "a ""b""") + boolean'pos(GAIN = 1.0)) xor FLIP;
        end;`,
    };
    const behaviour = design('top', (m) => {
      const a = m.input('a', uint(4));
      return { x: a.add(4), y: a.not().add(1).xor(1) };
    });
    const source = (language: 'verilog' | 'vhdl') => () => ({
      text: `${models[language]}\n${emit(top, language).text}`,
    });
    return expectAgreement(casesOf(behaviour).slice(1), [
      icarus({ source: source('verilog') }),
      ghdl({ source: source('vhdl') }),
    ]);
  });
});
