import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { emit, RtlNetlist, readDesign, uint } from '../../../index.js';
import { readers } from '../../frontends/support.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement, ghdl, icarus, standardRunners, verilator } from '../../support/differential.js';
import { requireTools, runTool } from '../../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-races-'));
afterAll(() => rmSync(folder, { recursive: true }));

function written(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const as =
  (backend, more = {}) =>
  ({ netlist, options }) => ({ text: emit(netlist, backend, { ...options, ...more }).text });
const inVerilog = [icarus(), icarus({ name: 'SystemVerilog', source: as('systemverilog'), standard: '2012' })];
const everywhere = [
  ...standardRunners,
  inVerilog[1],
  ghdl({ name: 'VHDL-93', source: as('vhdl', { vhdl93: true }), standard: '93' }),
];

/** `address < 12`, through a chain of named wires, so that it settles many steps after the address. */
function slowlyBelowTwelve(m, address) {
  let hit = m.wire('hit0', address.eq(0));
  for (let at = 1; at < 12; at++) hit = m.wire(`hit${at}`, hit.or(address.eq(at)));
  return hit;
}

function latchOf(m, open, data) {
  const held = m.latch('held', uint(4), { defVal: 0 });
  m.if(open, () => held.assign(data));
  return held;
}

const decoder = design('decoder', (m) => ({ hit: slowlyBelowTwelve(m, m.input('address', uint(4))) }));
const cell = design('cell', (m) => ({ q: latchOf(m, m.input('open'), m.input('d', uint(4))) }));

/** Each holds the last address below 12. */
const holders = {
  wires: (m, address) => latchOf(m, slowlyBelowTwelve(m, address), address),
  process: (m, address) => {
    const hit = m.sig('hit', uint(1), { nopVal: 1 });
    m.switch(m.wire('copy', address)).case([12, 13, 14, 15], () => hit.assign(0));
    return latchOf(m, hit, address);
  },
  kept: (m, address) => {
    const hit = m.sig('hit', uint(1), { attributes: { keep: true } });
    hit.assign(slowlyBelowTwelve(m, address));
    return latchOf(m, hit, address);
  },
  table: (m, address) => {
    const hits = m.memory('hits', uint(1), 16, { init: Array.from({ length: 16 }, (_, at) => Number(at < 12)) });
    return latchOf(m, hits.read(address), address);
  },
  large: (m, address) => {
    let sum = address;
    for (let at = 0; at < 160; at++) sum = m.wire(`sum${at}`, sum.add(address));
    return latchOf(m, sum.lt(12), address);
  },
  from_child: (m, address) => {
    const hit = m.sig('hit');
    m.instance('u', decoder, { address, hit });
    return latchOf(m, hit, address);
  },
  in_child: (m, address) => {
    const q = m.sig('inner', uint(4));
    m.instance('u', cell, { open: slowlyBelowTwelve(m, address), d: address, q });
    return q;
  },
};
const holder = (name) => design(`holder_${name}`, (m) => ({ q: holders[name](m, m.input('address', uint(4))) }));
const holding = [
  { set: { address: 5 }, expect: { q: 5 } },
  { set: { address: 14 }, expect: { q: 5 } },
  { set: { address: 11 }, expect: { q: 11 } },
  { set: { address: 12 }, expect: { q: 11 } },
];

const readMux = `module hold(input [3:0] address, output reg [3:0] q);
  always @* case (address) ${Array.from({ length: 12 }, (_, at) => `${at}: q = ${at};`).join(' ')} endcase
endmodule`;

/** Never 1 once it has settled, but the two sides arrive at different times. */
function disagreement(m, value) {
  const slow = [0, 1, 2].reduce((signal, at) => m.wire(`slow${at}`, signal.add(value)), value);
  return slow.ne(value.shl(2));
}

function counterWith(m, options) {
  const count = m.sig('count', uint(4), { defVal: 0, ...options });
  count.assign(count.add(1));
  return count;
}

const counter = design('counter', (m) => ({ q: counterWith(m, { clk: m.input('clk'), asyncRst: m.input('clear') }) }));
const sensitive = {
  reset: (m, clk, glitch) => counterWith(m, { clk, asyncRst: glitch }),
  reset_in_child: (m, clk, glitch) => {
    const q = m.sig('inner', uint(4));
    m.instance('u', counter, { clk, clear: glitch, q });
    return q;
  },
  clock: (m, clk, glitch) => counterWith(m, { clk: clk.or(glitch) }),
};
const steady = (name) =>
  design(`steady_${name}`, (m) => ({ q: sensitive[name](m, m.input('clk'), disagreement(m, m.input('a', uint(4)))) }));
const counting = [
  { tick: 2, clock: 'clk', expect: { q: 2 } },
  { set: { a: 7 }, expect: { q: 2 } },
  { set: { a: 2 }, tick: 1, clock: 'clk', expect: { q: 3 } },
];

describe('a latch never opens on a glitch', () => {
  it('wherever its enable is computed', () =>
    expectAgreement(
      Object.keys(holders).flatMap((name) => casesOf(holder(name), holding)),
      [...everywhere, verilator()],
    ));

  it.each(readers)('in a `case` without a default, read by %s', async (reader) =>
    expectAgreement(casesOf(await readDesign(written('hold.v', readMux), { reader }), holding), everywhere),
  );

  it('keeps the names of the wires that it takes in, and copies only those that others read', () => {
    const netlist = design('shared', (m) => {
      const address = m.input('address', uint(4));
      const low = m.wire('low', address.lt(12));
      return { q: latchOf(m, m.wire('odd_and_low', low.and(address.bit(0))), address), either: low.xor(address.msb()) };
    });
    const { text } = emit(netlist, 'verilog', { optimize: false });
    expect(text).toContain("    low_now = address < 4'd12;\n    odd_and_low = low_now && address[0];\n");
    expect(text).toContain("wire low = address < 4'd12;");
    expect(text).not.toContain('wire odd_and_low');
  });

  it.each(['wires', 'in_child'])('and is one plain latch to synthesis and lint tools: %s', async (name) => {
    requireTools('yosys', 'ghdl', 'verilator');
    for (const [backend, extension] of [
      ['verilog', 'v'],
      ['systemverilog', 'sv'],
    ]) {
      const file = written(`${name}.${extension}`, emit(holder(name), backend).text);
      const script = `read_verilog -sv ${file}; synth -flatten -auto-top; check -assert; select -assert-count 4 t:*DLATCH*`;
      await runTool('yosys', ['-q', '-p', script]);
      await runTool('verilator', [
        '--lint-only',
        '-Wall',
        ...['DECLFILENAME', 'LATCH', 'COMBDLY'].map((each) => `-Wno-${each}`),
        file,
      ]);
    }
    const file = written(`${name}.vhd`, emit(holder(name), 'vhdl').text);
    await runTool('ghdl', ['--synth', '--std=08', '--latches', file, '-e', `holder_${name}`], folder);
  });
});

describe('clocks and asynchronous resets that are made by logic', () => {
  it('have no glitch', () =>
    expectAgreement(
      Object.keys(sensitive).flatMap((name) => casesOf(steady(name), counting, {}, 0)),
      everywhere,
    ));

  it('do not let the weaker of two resets act when both are released together', () => {
    const both = (name, weaker) =>
      design(name, (m) => {
        const clk = m.input('clk');
        const rst_n = m.input('rst_n');
        const set_n = m.input('set_n');
        const a = m.input('a');
        return { q: counterWith(m, { clk, asyncRst: rst_n, asyncSet: weaker(set_n, a), resetActive: 'low' }) };
      });
    const vectors = [
      { set: { rst_n: 0, set_n: 0 }, expect: { q: 0 } },
      { set: { rst_n: 1, set_n: 1 }, expect: { q: 0 } },
      { set: { set_n: 0 }, expect: { q: 15 } },
    ];
    const designs = [both('direct', (set) => set), both('computed', (set, a) => set.xor(a))];
    return expectAgreement(
      designs.flatMap((each) => casesOf(each, vectors, {}, 0)),
      everywhere,
    );
  });

  it('let a register on a divided clock see settled logic in Verilog', () => {
    const netlist = design('sampler', (m) => {
      const count = counterWith(m, { clk: m.input('clk') });
      const seen = m.sig('seen', uint(4), { clk: count.bit(0), defVal: 0 });
      seen.assign([0, 1].reduce((sum, at) => m.wire(`sum${at}`, sum.add(count)), count));
      return { q: seen };
    });
    const vectors = [
      { tick: 1, expect: { q: 3 } },
      { tick: 2, expect: { q: 9 } },
    ];
    return expectAgreement(casesOf(netlist, vectors, {}, 0), inVerilog);
  });

  it('get a warning where their logic lies in two modules, and only if that can matter', () => {
    const codes = (reset, flatten = false) => {
      const options = { flatten, lints: { unused: 'allow' } };
      const child = design('child', (m) => ({
        q: counterWith(m, {
          clk: m.input('clk'),
          asyncRst: reset(m.input('a'), m.input('b'), m.input('state', uint(2))),
        }),
      }));
      const top = new RtlNetlist('top');
      const address = top.input('address', uint(4));
      top.instance('u', child, {
        clk: top.input('clk'),
        a: address.lt(3),
        b: top.input('b'),
        state: top.input('state', uint(2)),
        q: top.output('q', uint(4)),
      });
      return ['verilog', 'vhdl'].flatMap((backend) => emit(top, backend, options).diagnostics.map(({ code }) => code));
    };
    expect(codes((a, b) => a.and(b))).toEqual(['simulation-race', 'simulation-race']);
    expect(codes((a, b) => a.and(b), true)).toEqual([]);
    expect(codes((a, b) => a.or(b))).toEqual([]);
    expect(codes((a, b, state) => a.or(state.eq(3).and(b)))).toEqual([]);
  });

  it('leave a clock gate as it is', () => {
    const gated = design('gated', (m) => {
      const clk = m.input('clk');
      const enable = m.latch('enable', uint(1));
      m.if(clk.not(), () => enable.assign(m.input('en')));
      return { q: counterWith(m, { clk: m.wire('gated_clk', clk.and(enable)) }) };
    });
    const { text, diagnostics } = emit(gated, 'verilog');
    expect(text).toContain('wire gated_clk = clk && enable;');
    expect(diagnostics).toEqual([]);
  });
});
