import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import counter from '../../../examples/counter.js';
import { constant, emit, enumeration, mux, RtlNetlist, readDesign, sint, uint } from '../../../index.js';
import { examples } from '../../examples/all.js';
import { parts } from '../../lib/parts.js';
import { casesOf, design } from '../../support/designs.js';
import {
  type Case,
  expectAgreement,
  ghdl,
  icarus,
  randomVectors,
  simulated,
  verilator,
} from '../../support/differential.js';
import { randomExpressions } from '../../support/random-expressions.js';
import { requireTools, runTool } from '../../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-editions-'));
afterAll(() => rmSync(folder, { recursive: true }));

const latches = design('latches', (m) => {
  const open = m.input('open');
  const at = m.input('at', uint(2));
  const d = m.input('d', uint(4));
  const [plain, half, picked] = ['plain', 'half', 'picked'].map((name) => m.latch(name, uint(4), { defVal: 3 }));
  m.if(open, () => plain.assign(d));
  half.slice(1, 0).assign(at);
  m.if(open, () => half.slice(3, 2).assign(at));
  picked.bit(at).assign(at.bit(0));
  const never = m.latch('never', uint(4));
  m.if(open, () => never.assign(d)).else(() => never.assign(1));
  return { a: plain, b: half, c: picked, e: never };
});

/** Nothing that these processes read changes at time 0. */
const atRest = design('at_rest', (m) => {
  const state = m.sig('state', uint(2), { clk: m.input('clk'), defVal: 1 });
  state.assign(state.add(1));
  const wire = m.sig('wire', uint(4), { nopVal: 0 });
  const held = m.latch('held', uint(2));
  const full = m.latch('full', uint(2));
  m.if(state.bit(0), () => wire.assign(9));
  m.if(state.eq(1), () => held.assign(state));
  m.if(state.bit(1), () => full.assign(0)).else(() => full.assign(2));
  const fixed = m.sig('fixed', uint(4), { nopVal: 2 });
  m.if(constant(1), () => fixed.assign(5));
  return { a: wire, b: held, c: full, e: fixed };
});

const buses = design('buses', (m) => {
  const driver = design('driver', (c) => {
    const pad = c.inout('pad', uint(2));
    pad.drive(c.input('d', uint(2)), c.input('oe'));
    return { seen: pad.eq(3) };
  });
  const pads = m.inout('pads', uint(4));
  const d = m.input('d', uint(2));
  const oe = m.input('oe');
  const line = m.output('line', uint(1), { pull: 'up' });
  const floating = m.output('floating', uint(2));
  m.instance('u', driver, { pad: pads.slice(3, 2), d, oe, seen: m.output('seen') });
  m.if(m.input('low'), () => line.drive(0));
  floating.drive(d, oe);
  pads.bit(0).drive(d.bit(0), line);
  return { level: mux(line, d, 0), echo: mux(oe, floating, 0) };
});

const memories = design('memories', (m) => {
  const one = m.input('one');
  const two = m.input('two');
  const a = m.input('a', uint(2));
  const d = m.input('d', sint(6));
  const shared = m.memory('twice', sint(6), 4);
  const plain = m.memory('plain', sint(6), 4);
  const filled = m.memory('filled', sint(6), 9, { init: Array(9).fill(-2) });
  const rom = m.memory('rom', sint(6), 4, { init: [1, 2, 3, 4] });
  for (const memory of [shared, plain, filled]) memory.write(a, d, { clk: one });
  shared.write(a.not(), d, { clk: two });
  const chosen = m.output('chosen', sint(6), { nopVal: 0 });
  m.if(d.bit(0), () => chosen.assign(plain.read(a))).elseIf(d.bit(1), () => chosen.assign(rom.read(a)));
  return { x: shared.read(a), y: filled.read(a, { clk: one }) };
});

const State = enumeration('State', ['idle', 'busy', 'done']);
const outputs = design('outputs', (m) => {
  const clk = m.input('clk');
  const d = m.input('d', sint(4), { doc: 'in € — 漢' });
  const child = design('child', (c) => ({ y: c.input('a', sint(4)).neg() }));
  const sum = m.output('sum', sint(4), { clk, defVal: 1 });
  const negated = m.output('negated', sint(4));
  sum.assign(sum.add(d).add(negated));
  m.instance('u', child, { a: sum, y: negated });
  m.instance('v', child, { a: d.add(1), y: m.output('unread', sint(4)) });
  m.instance('w', child, { a: constant(-3, sint(4)), y: m.output('three', sint(4)) });
  const state = m.output('state', State, { clk, defVal: 'idle' });
  state.match({ idle: () => state.assign('busy'), busy: () => state.assign('done'), done: () => state.assign('idle') });
  m.assert(sum.eq(d).or(sum.ne(d)), 'für immer', { clk });
  return undefined;
});

const once = (name: string, netlist: RtlNetlist): Case => ({ name, netlist, vectors: randomVectors(netlist, 60, 1) });
const own = [
  ...casesOf(latches, [{ set: { open: 1, d: 9, at: 2 }, expect: { a: 9, b: 10, e: 9 } }]),
  ...casesOf(atRest, [{ expect: { a: 9, b: 1, c: 2, e: 5 } }]),
  ...casesOf(memories),
  ...casesOf(outputs, [{ set: { d: 3 }, tick: 1, expect: { sum: 3, negated: -3, unread: -4, three: 3 } }]),
];
const floating = casesOf(buses, [{ set: { d: 3, oe: 0, low: 0 }, expect: { pads: 'zzz1', floating: 'zz', line: 1 } }]);
const built = await Promise.all(examples.map(async ({ name, build }) => once(name, await build())));
const library = parts.map(({ name, netlist }) => once(name, netlist));
const random = Array.from({ length: 20 }, (_, seed) => once(`random${seed}`, randomExpressions(seed, [1, 3, 8, 65])));
const all = [...own, ...floating, ...built, ...library, ...random];
/** One size of each part, for Yosys. */
const fewer = [...own, ...built, ...library.filter(({ name }) => name.endsWith('_1'))];

describe('SystemVerilog', () => {
  const source = ({ netlist, options }: Case) => ({ text: emit(netlist, 'systemverilog', options).text });

  it('reads as a person would write it', () =>
    expect(emit(counter({}), 'systemverilog').text).toMatchInlineSnapshot(`
    "module counter (
      input  logic       clk,
      input  logic       rst,
      input  logic       en,
      output logic [7:0] q
    );
      logic [7:0] count = 8'd0;

      assign q = count;

      always_ff @(posedge clk) begin
        if (rst) count <= 8'd0;
        else if (en) count <= count + 8'd1;
      end
    endmodule
    "
  `));

  it('says what kind each process is, where the standard and Yosys allow', () => {
    const heads = (netlist: RtlNetlist) => emit(netlist, 'systemverilog').text.match(/\S*(`ifdef|always).*(?= begin)/g);
    expect(heads(atRest)).toMatchInlineSnapshot(`
      [
        "always_ff @(posedge clk)",
        "always_comb",
        "always_latch",
        "always_comb",
      ]
    `);
    expect(heads(memories)).toMatchInlineSnapshot(`
      [
        "always_comb",
        "always @(posedge one)",
        "always @(posedge two)",
        "always_ff @(posedge one)",
        "always @(posedge one)",
      ]
    `);
    expect(emit(outputs, 'systemverilog').text).toMatch(/localparam \[1:0\] \w*idle = 2'd0;/i);
  });

  it('behaves as the IR does in Icarus', () => expectAgreement(all, [icarus({ source, standard: '2012' })]));

  it('behaves as the IR does in Verilator', () =>
    expectAgreement(
      [...own, ...floating, ...built].filter(({ options }) => options?.optimize !== false),
      [verilator({ source, standard: '1800-2017' })],
    ));

  it('behaves as the IR does once Yosys has read it', async () => {
    requireTools('yosys');
    // `tribuf` goes first, or `proc` takes the driver of a bus that a latch reads back for that latch's own feedback.
    const script = fewer.map((each, index) => {
      writeFileSync(join(folder, `${index}.sv`), source(each).text);
      return `design -reset; read_verilog -sv ${index}.sv; hierarchy -top ${each.netlist.name}; tribuf; proc; write_json ${index}.json`;
    });
    writeFileSync(join(folder, 'read.ys'), script.join('\n'));
    await runTool('yosys', ['-q', 'read.ys'], folder);
    const read = await Promise.all(fewer.map((_, index) => readDesign([join(folder, `${index}.json`)])));
    const byName = new Map(fewer.map(({ name }, index) => [name, read[index]]));
    await expectAgreement(fewer, [simulated('Yosys', ({ name }) => byName.get(name))]);
  });
});

describe('VHDL-93', () => {
  const source = ({ netlist, options }: Case) => ({ text: emit(netlist, 'vhdl', { ...options, vhdl93: true }).text });

  it('behaves as the IR does in GHDL', () => expectAgreement(all, [ghdl({ source, standard: '93' })]));

  it('copies only the outputs that the module reads', () =>
    expect(source(own.at(-1)).text.match(/(?<=signal )\w+_inner/g)).toEqual([
      'sum_inner',
      'negated_inner',
      'state_inner',
    ]));

  it('does not escape a port of a black box that only a later edition reserves', () => {
    const box = new RtlNetlist('box', { blackBox: true });
    box.input('force');
    const top = design('top', (m) => void m.instance('u', box, { force: m.input('a') }));
    expect(emit(top, 'vhdl', { vhdl93: true }).text).toContain(' force => a');
    expect(emit(top, 'vhdl').text).toContain(' \\force\\ => a');
  });
});
