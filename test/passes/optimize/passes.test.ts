import { describe, expect, it } from 'vitest';
import { concat, constant, emit, mux, optimize, type RtlNetlist, replicate, uint } from '../../../index.js';
import { designOf } from '../../../ir/design/design.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement } from '../../support/differential.js';
import { text } from '../support.js';

const imported = (netlist: RtlNetlist) => Object.assign(netlist, { imported: true });
const optimized = (netlist: RtlNetlist, options = {}) => text(optimize(netlist, options));
const byte = uint(8);

const folding = design('folding', (m) => {
  const a = m.input('a', byte);
  const b = m.input('b', byte);
  const c = m.input('c');
  const [zero, alias, sum] = ['zero', 'alias', 'sum'].map((name) => m.sig(name, byte));
  zero.assign(0);
  alias.assign(a.add(zero));
  sum.assign(alias.add(b));
  return { x: sum.xor(b.add(a).shr(1)), y: mux(c, concat(a.slice(7, 4), alias.slice(3, 0)), constant('xxxxxxxx')) };
});

const branches = design('branches', (m) => {
  const a = m.input('a');
  const b = m.input('b');
  const s = m.input('s', uint(2));
  const x = m.output('x', byte);
  const y = m.output('y', byte);
  m.if(a, () => m.if(a, () => x.assign(1)).else(() => x.assign(2)))
    .elseIf(b, () => x.assign(1))
    .elseIf(a.and(b), () => x.assign(4))
    .else(() => x.assign(3));
  m.switch(s)
    .case(0, () => y.assign(mux(s.eq(1), constant(9, byte), 5)))
    .case(1, () => y.assign(7))
    .default(() => y.assign(7));
  return undefined;
});

const registers = design('registers', (m) => {
  const clk = m.input('clk');
  const rst = m.input('rst');
  const en = m.input('en');
  const d = m.input('d');
  const reg = (name: string, options = {}) => m.sig(name, uint(1), { clk, defVal: 0, ...options });
  const stuck = reg('stuck');
  const toggle = reg('toggle');
  const late = reg('late');
  const afterReset = reg('afterReset', { syncRst: rst, resetVal: 1 });
  const first = reg('first');
  const twin = reg('twin');
  const other = reg('other', { defVal: 1 });
  const second = reg('second');
  const secondTwin = reg('secondTwin');
  stuck.assign(stuck.and(d));
  toggle.assign(toggle.not());
  late.assign(1);
  afterReset.assign(0);
  m.if(en, () => {
    for (const each of [first, twin, other]) each.assign(d);
  });
  second.assign(first);
  secondTwin.assign(twin);
  return { q: concat(stuck, toggle, late, afterReset, other, second, secondTwin) };
});

const narrowing = design('narrowing', (m) => {
  const clk = m.input('clk');
  const s = m.input('s');
  const [a, b, c] = ['a', 'b', 'c'].map((name) => m.input(name, byte));
  const count = m.sig('count', uint(32), { clk, defVal: 0 });
  count.assign(count.add(1));
  const log = m.memory('log', byte, 4);
  log.write(a.slice(1, 0), b, { clk });
  return { low: count.slice(3, 0), middle: mux(s, a.add(b).slice(3, 1), a.add(c).slice(3, 1)) };
});

function hierarchy(attributes = {}): RtlNetlist {
  const child = (name: string) =>
    design(name, (m) => {
      const a = m.input('a', byte);
      const k = m.input('k', byte);
      m.input('unused');
      return { sum: a.add(k), copy: a, spare: a.mul(k) };
    });
  return design('top', (m) => {
    const a = m.input('a', byte);
    m.input('idle');
    const [x, y, z] = ['x', 'y', 'z'].map((name) => m.output(name, byte));
    m.instance('u', child('left'), { a, k: 3, unused: 0, sum: x, copy: z }, { attributes });
    m.instance('v', child('right'), { a: x, k: 3, unused: a.bit(0), sum: y });
    return undefined;
  });
}

const machine = imported(
  design('machine', (m) => {
    const clk = m.input('clk');
    const resetn = m.input('resetn');
    const go = m.input('go');
    const d = m.input('d', byte);
    const state = m.output('state', uint(2), { clk });
    const data = m.output('data', byte, { clk });
    const pulse = m.output('pulse', uint(1), { clk });
    const literal = (value: number) => constant(value, uint(2));
    const next = mux(
      state.eq(0),
      mux(go, literal(1), state),
      mux(state.eq(1), literal(2), mux(state.eq(2), literal(0), state)),
    );
    state.assign(mux(resetn, next, 0));
    data.assign(mux(resetn, mux(state.eq(1), d, mux(state.eq(0), mux(go, constant(0, byte), data), data)), data));
    pulse.assign(mux(resetn, mux(state.eq(2), mux(go, constant(1), 0), 0), 0));
    return undefined;
  }),
);

const gates = imported(
  design('gates', (m) => {
    const a = m.input('a', uint(4));
    const b = m.input('b', uint(4));
    const s = m.input('s');
    const bits = [3, 2, 1, 0].map((at) => mux(s, a.bit(at).xor(b.bit(at)), b.bit(at).and(s.not()).not()));
    return { y: concat(...bits), wide: concat(replicate(a.bit(3), 2), a.bit(3), a) };
  }),
);

describe('the optimiser', () => {
  it('keeps behaviour', () =>
    expectAgreement([
      ...casesOf(folding, [{ set: { a: 3, b: 5, c: 1 }, expect: { x: 12, y: 3 } }]),
      ...casesOf(branches, [{ set: { a: 0, b: 1, s: 0 }, expect: { x: 1, y: 5 } }]),
      ...casesOf(registers, [
        { expect: { q: '0000100' } },
        { set: { rst: 1, en: 1, d: 0 }, tick: 1, expect: { q: '0111000' } },
      ]),
      ...casesOf(narrowing, [{ set: { a: 1, b: 1, c: 15, s: 1 }, tick: 17, expect: { low: 1, middle: 1 } }]),
      ...casesOf(hierarchy(), [{ set: { a: 4 }, expect: { x: 7, y: 10, z: 4 } }]),
      ...casesOf(hierarchy(), [], { flatten: true }),
      ...casesOf(machine, [], {}, 200),
      ...casesOf(gates),
    ]));

  it('folds constants, drops aliases and uses don’t-cares, and keeps the author’s name for what is left', () => {
    expect(optimized(folding)).toMatchInlineSnapshot(`
      "
      wire sum: uint(8)
      visible %1 = a + b
      sum = %1
      x = %1 ^ (%1 >> 1)
      y = a
      "
    `);
    expect(emit(folding, 'verilog').text).toContain('wire [7:0] sum = a + b;\n  assign x = sum ^ (sum >> 1);');
  });

  it('drops implied and repeated branches', () =>
    expect(optimized(branches)).toMatchInlineSnapshot(`
    "
    process x (a, b):
      if a | b: x = 1
      else: x = 3
    process y (s):
      switch s:
        case 0: y = 5
        default: y = 7
    "
  `));

  it('removes only the registers that are truly constant or the same', () => {
    const left = optimize(registers).signals.filter((signal) => signal.isRegister());
    expect(left.map(({ name }) => name)).toEqual(['toggle', 'late', 'afterReset', 'first', 'other', 'second']);
  });

  it('narrows to the bits in use, with the carry from below, and drops a memory that nothing reads', () => {
    expect(optimized(narrowing)).toMatchInlineSnapshot(`
      "
      reg count: uint(4) init 0
      flipflop count (rising clk)
      process count (rising clk):
        count.next = count + 1
      low = count
      middle = s ? (a[3:0] + b[3:0])[3:1] : (a[3:0] + c[3:0])[3:1]
      "
    `);
  });

  it('prunes inner ports and merges equal modules, and leaves the top’s ports', () => {
    const { modules } = designOf(optimize(hierarchy()));
    expect(modules.map(({ name, ports }) => `${name}(${ports.map((port) => port.name)})`)).toEqual([
      'left(a,sum)',
      'top(a,idle,x,y,z)',
    ]);
  });

  it('leaves a boundary that is marked', () => {
    for (const flatten of [false, true]) {
      const [{ module }] = optimize(hierarchy({ keep_hierarchy: true }), { flatten }).instances;
      expect(module.ports).toHaveLength(6);
    }
  });

  it('flattens on request', () =>
    expect(optimized(hierarchy(), { flatten: true })).toMatchInlineSnapshot(`
    "
    wire "u.sum": uint(8)
    wire "v.sum": uint(8)
    visible %1 = a + 3
    visible %2 = %1 + 3
    "u.sum" = %1
    x = %1
    z = a
    "v.sum" = %2
    y = %2
    "
  `));

  it('leaves a signal that is marked', () => {
    const kept = design('kept', (m) => {
      const clk = m.input('clk');
      const d = m.input('d', byte);
      const [one, two] = ['one', 'two'].map((name) => m.sig(name, byte, { clk, attributes: { keep: true } }));
      const probe = m.sig('probe', byte, { attributes: { keep: true } });
      for (const each of [one, two, probe]) each.assign(d);
      return { y: one.bit(0) };
    });
    expect(emit(kept, 'verilog').text.match(/\[7:0\] (one|two|probe)/g)).toHaveLength(3);
  });

  it('raises mux trees to one state machine', () =>
    expect(emit(machine, 'verilog').text).toMatchInlineSnapshot(`
    "module machine (
      input  wire       clk,
      input  wire       resetn,
      input  wire       go,
      input  wire [7:0] d,
      output reg  [1:0] state,
      output reg  [7:0] data,
      output reg        pulse
    );
      always @(posedge clk) begin
        pulse <= 1'b0;
        if (!resetn) begin
          state <= 2'd0;
        end else begin
          case (state)
            2'd0: begin
              if (go) begin
                state <= 2'd1;
                data <= 8'd0;
              end
            end
            2'd1: begin
              state <= 2'd2;
              data <= d;
            end
            2'd2: begin
              state <= 2'd0;
              if (go) pulse <= 1'b1;
            end
            default: ;
          endcase
        end
      end
    endmodule
    "
  `));

  it('regroups bits into vectors', () =>
    expect(optimized(gates)).toMatchInlineSnapshot(`
    "
    y = s ? (a ^ b) : ((~b) | {4{s}})
    wide = unsigned(extend(signed(a), 7))
    "
  `));

  it('takes a constant down a chain of 20,000 registers and through 100,000 operators', () => {
    const chain = design('chain', (m) => {
      const clk = m.input('clk');
      const a = m.input('a', byte);
      let value = constant(0, byte);
      for (let at = 0; at < 20_000; at++) {
        const register = m.sig(`r${at}`, byte, { clk, defVal: 0 });
        const previous = value;
        m.if(previous.ne(0), () => register.assign(a));
        value = register;
      }
      for (let at = 0; at < 50_000; at++) value = value.mul(a).and(a);
      return { y: value };
    });
    expect(optimized(chain)).toBe('\ny = 0\n');
  });
});
