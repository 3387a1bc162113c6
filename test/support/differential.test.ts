import { existsSync, readdirSync, rmSync } from 'node:fs';
import { RtlNetlist, sint, uint } from 'rtlc';
import { describe, expect, test } from 'vitest';
import { expectAgreement, ghdl, icarus, randomVectors, simulated, verilator } from './differential.js';
import { requireTools } from './tools.js';

// These cases bring their own HDL, so that they judge the helper and not the back ends.
const runners = {
  icarus: icarus({ source: (job) => ({ text: job.verilog }) }),
  ghdl: ghdl({ source: (job) => ({ text: job.vhdl }) }),
  ghdl93: ghdl({ name: 'GHDL-93', standard: '93', source: (job) => ({ text: job.vhdl }) }),
  verilator: verilator({ source: (job) => ({ text: job.verilog }) }),
};

const vector = (width) => `std_logic_vector(${width - 1} downto 0)`;
const entity = (name, ports, body, declarations = '') => `
  library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
  entity ${name} is port (${ports}); end entity;
  architecture rtl of ${name} is ${declarations} begin ${body} end architecture;`;

function adder(step, stepInHdl = step) {
  const m = new RtlNetlist('top');
  m.input('nothing', uint(0));
  m.output('y', uint(8)).assign(m.input('a', uint(8)).add(step));
  const ports = `y : out ${vector(8)}; a : in ${vector(8)}`;
  return {
    name: `add ${step}`,
    netlist: m,
    vectors: [{ set: { a: 1 }, expect: { y: 1 + step } }, { set: { a: 'x' } }, ...randomVectors(m, 2000, step)],
    verilog: `module \\hab (output [7:0] y, input [7:0] a); assign y = a + 8'hab - 8'hab + ${stepInHdl}; endmodule
      module top(output [7:0] y, input [7:0] a); hab inner(y, a); endmodule // module last`,
    vhdl:
      entity('X', ports, `y <= std_logic_vector(unsigned(a) + x"0${stepInHdl}");`) +
      entity(step % 2 ? 'top' : 'TOP', ports, 'inner : entity work.x port map (y, a);'),
  };
}

function fallingEdges() {
  const m = new RtlNetlist('top');
  const clk = m.input('clk');
  const en = m.input('en');
  const rstN = m.input('rst_n');
  const d = m.input('d', uint(4));
  const plain = m.output('plain', uint(4), { clk, edge: 'falling', defVal: 0 });
  const gated = m.output('gated', uint(4), { clk: clk.and(en), edge: 'falling', defVal: 0 });
  plain.assign(plain.add(1));
  gated.assign(gated.add(1));
  m.output('q', uint(4), { clk, asyncRst: rstN, resetActive: 'low', resetVal: 9 }).assign(d);
  return {
    name: 'falling edges',
    netlist: m,
    vectors: [
      { expect: { plain: 0, gated: 0, q: 9 } },
      { set: { clk: 1, d: 5, en: 1, rst_n: 1 }, expect: { plain: 0, q: 5 } },
      { tick: 2, expect: { plain: 3, gated: 3 } },
      ...randomVectors(m, 100, 1),
    ],
    verilog: `module top(input c, input s, input r, input [3:0] d, output reg [3:0] p = 0,
        output reg [3:0] g = 0, output reg [3:0] q);
      wire gc = c & s;
      always @(negedge c) p <= p + 1;
      always @(negedge gc) g <= g + 1;
      always @(posedge c or negedge r) if (!r) q <= 9; else q <= d;
      endmodule`,
    vhdl: entity(
      'top',
      `c, s, r : in std_logic; d : in ${vector(4)}; p, g, q : out ${vector(4)}`,
      `gc <= c and s; p <= std_logic_vector(pr); g <= std_logic_vector(gr);
       pr <= pr + 1 when falling_edge(c); gr <= gr + 1 when falling_edge(gc);
       q <= x"9" when r = '0' else d when rising_edge(c);`,
      `signal gc : std_logic; signal pr, gr : unsigned(3 downto 0) := x"0";`,
    ),
  };
}

function pad(floating = 'z') {
  const m = new RtlNetlist('pad');
  const io = m.inout('io', uint(2));
  io.drive(2, m.input('oe'));
  m.output('seen', uint(2)).assign(io);
  return {
    name: 'pad',
    netlist: m,
    vectors: [
      { expect: { io: 'z', seen: 'x' } },
      { set: { io: '1z' }, expect: { io: '1z' } },
      { set: { io: 1 }, expect: { seen: 1 } },
      { set: { io: 'z', oe: 1 }, expect: { io: 2 } },
    ],
    verilog: `module pad(inout [1:0] io, input oe, output [1:0] seen);
      assign io = oe ? 2'd2 : 2'b${floating}; assign seen = io; endmodule`,
    vhdl: entity(
      'pad',
      `io : inout ${vector(2)}; oe : in std_logic; seen : out ${vector(2)}`,
      `io <= "10" when oe = '1' else "${floating.toUpperCase().repeat(2)}"; seen <= io;`,
    ),
  };
}

function wide() {
  const m = new RtlNetlist('wide');
  m.output('y', sint(9000)).assign(m.input('a', sint(9000)).not());
  return {
    name: 'wide',
    netlist: m,
    vectors: randomVectors(m, 20, 1),
    verilog: 'module wide(output [8999:0] y, input [8999:0] a); assign y = ~a; endmodule',
    vhdl: entity('wide', `y : out ${vector(9000)}; a : in ${vector(9000)}`, 'y <= not a;'),
  };
}

function sink() {
  const m = new RtlNetlist('sink');
  m.input('a');
  const verilog = 'module sink(input a); endmodule';
  const vhdl = entity('sink', 'a : in std_logic', '');
  return { name: 'no outputs', netlist: m, vectors: [{ set: { a: 1 }, tick: 1 }], verilog, vhdl };
}

async function failureOf(cases, chosen) {
  const message = await expectAgreement(cases, chosen).then(
    () => 'they agreed',
    (error) => error.message,
  );
  const folder = /The files are kept in (.*)/.exec(message)?.[1];
  const files = folder && existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  if (folder) rmSync(folder, { recursive: true });
  return { message, files };
}

describe('expectAgreement', () => {
  test('runs clashing module names, falling edges, inouts and wide ports in one go', async () => {
    const cases = [adder(1), adder(2), sink(), adder(3), fallingEdges(), pad(), wide()];
    await expectAgreement(cases, [runners.icarus, runners.ghdl, runners.ghdl93]);
  });

  test('runs what rtlc emits by default, with respelled names and models of black boxes', async () => {
    const box = new RtlNetlist('box', { blackBox: true });
    box.input('a');
    const m = new RtlNetlist('table');
    const register = m.output('signal', uint(4), { clk: m.input('wire'), edge: 'falling', defVal: 3 });
    register.assign(register.add(m.input('A', uint(4))));
    m.instance('boxed', box, { a: m.input('a') });
    const models = { verilog: 'module box(input a); endmodule', vhdl: entity('box', 'a : in std_logic', '') };
    const vectors = [{ expect: { signal: 3 } }, { set: { A: 2 }, tick: 3, expect: { signal: 9 } }];
    const respelled = { name: 'respelled', netlist: m, vectors, models };
    await expectAgreement([respelled, respelled, fallingEdges(), pad(), wide(), sink()]);
  });

  test('runs Verilator on request, and sees a fault there', async () => {
    requireTools(...runners.verilator.tools);
    const edges = fallingEdges();
    const cases = [adder(1), adder(2, 3), { ...edges, vectors: [{ tick: 1 }, ...randomVectors(edges.netlist, 99, 2)] }];
    const { message } = await failureOf([...cases, pad(), wide()], [runners.verilator]);
    expect(message.match(/^\S.*: Verilator, vector \d+/gm)).toEqual(['add 2: Verilator, vector 0']);
  });

  test('names the case, tool, vector, port and both values, and keeps the files', async () => {
    requireTools('iverilog', 'ghdl');
    const { message, files } = await failureOf([adder(1), adder(2, 3), pad('0')], [runners.icarus, runners.ghdl]);
    for (const tool of ['Icarus', 'GHDL']) {
      expect(message).toContain(
        `add 2: ${tool}, vector 0, port \`y\`: got 00000100 (0x4), but the reference has 00000011 (0x3)`,
      );
      expect(message).toContain(`pad: ${tool}, vector 0, port \`io\`: got 00, but the reference has zz`);
    }
    expect(message).not.toContain('add 1');
    expect(files).toEqual(expect.arrayContaining(['0-Icarus/1-add-2.v', '1-GHDL/bench.vhd']));
  });

  test('fails on HDL that does not compile, or that stops early', async () => {
    requireTools('iverilog');
    const broken = { ...adder(1), verilog: 'module top(output [7:0] y, input [7:0] a); wrong endmodule' };
    expect((await failureOf([broken], [runners.icarus])).message).toMatch(/iverilog ended with \d+:\n0-add-1\.v:1/);
    const hasty = { ...adder(1), verilog: adder(1).verilog.replace('endmodule', 'initial #1 $finish; endmodule') };
    expect((await failureOf([hasty], [runners.icarus])).message).toContain('Icarus ran 0 of 2002 vectors');
  });

  test('holds the reference to the right values', async () => {
    const vectors = [{ set: { a: 1 }, expect: { y: 7, q: 0 } }];
    const { message } = await failureOf([{ ...adder(1), vectors }], []);
    expect(message).toContain('add 1: the interpreter, vector 0, port `y`: got 00000010 (0x2), but expected 00000111');
    expect(message).toContain('add 1: there is no output `q`');
  });

  test('lets an x of the reference become anything, but no defined bit become x', async () => {
    const unknown = new RtlNetlist('top');
    unknown.output('y', uint(8));
    unknown.input('a', uint(8));
    const vectors = [{ set: { a: 1 } }];
    await expectAgreement([{ name: 'x', netlist: unknown, vectors }], [simulated('defined', () => adder(1).netlist)]);
    const { message } = await failureOf([{ ...adder(1), vectors }], [simulated('undefined', () => unknown)]);
    expect(message).toContain('got xxxxxxxx');
  });
});

describe('randomVectors', () => {
  test('depend on the seed alone and reach the corners', () => {
    const { netlist } = wide();
    const values = (seed) => randomVectors(netlist, 200, seed).map(({ set }) => set.a);
    expect(values(1)).toEqual(values(1));
    expect(values(1)).not.toEqual(values(2));
    expect(values(1)).toEqual(expect.arrayContaining([0n, 1n, -1n, -(1n << 8999n), (1n << 8999n) - 1n]));
  });

  test('start in reset, mostly stay out of it, and leave clocks to tick', () => {
    const vectors = randomVectors(fallingEdges().netlist, 200, 1);
    expect(vectors[0]).toMatchObject({ set: { rst_n: 0n }, tick: 1, clock: 'clk' });
    expect(vectors.filter(({ set }) => set.rst_n === 1n).length).toBeGreaterThan(160);
    expect(vectors.some(({ set }) => 'clk' in set)).toBe(false);
  });
});
