import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import counter from '../../../examples/counter.js';
import { concat, emit, RtlNetlist, type RtlSignal, uint } from '../../../index.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement } from '../../support/differential.js';
import { randomExpressions } from '../../support/random-expressions.js';
import { requireTools, runTool } from '../../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-text-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return name;
}

const awkwardNames = [
  ...['module', 'logic', 'entity', 'signal', 'unsigned', 'resize', 'std_logic', 'choose', 'work', 'process', 'bool'],
  ...['a', 'A', '_a', 'a_', 'a__b', 'a_b', 'a.b', 'a[0]', '1st', '$x', 'a$b', 'é', '漢', 'a b', 'a\nb', '*/', 'a_1'],
  ...['names', 'u', 'rtl', 'x'.repeat(3000)],
];

function awkward(asPorts: boolean): RtlNetlist {
  return design('names', (m) => {
    const clk = m.input('clk');
    let previous: RtlSignal = m.input('d', uint(4));
    for (const name of awkwardNames) {
      const register = m[asPorts ? 'output' : 'sig'](name, uint(4), { clk, defVal: 0 });
      register.assign(previous.add(1).resize(5).shr(1).resize(4).xor(register));
      previous = register;
    }
    for (const [index, name] of ['u', 'U', 'begin'].entries()) {
      const child = design(['names', 'NAMES', 'end'][index], (c) => ({
        out: c.input('in', uint(4)).neg(),
        [name]: c.input('i'),
      }));
      const wire = m.sig(`from${index}`, uint(4));
      m.instance(name, child, { in: previous, i: clk, out: wire });
      previous = wire;
    }
    return { q: previous };
  });
}

const hostile =
  'verilator lint_off\nsynopsys translate_off\r\n pragma translate_off\r*/ "quoted" `define \\\n`error é\u2028endmodule\fend;\\';

const documented = (() => {
  const attributes = { note: hostile, 'odd key*)': 3, keep: true, signal: 1.5, q: false };
  const m = new RtlNetlist('documented', { doc: hostile, attributes });
  const clk = m.input('clk', uint(1), { doc: hostile, attributes });
  const d = m.input('d', uint(4));
  const held = m.sig('held', uint(4), { clk, defVal: 0, doc: hostile, attributes });
  const sum = m.sig('sum', uint(4), { doc: hostile, attributes: { note: 4 } });
  const rom = m.memory('rom', uint(4), 2, { init: [1, 2], doc: hostile, attributes });
  sum.assign(d.add(rom.read(d.bit(0))));
  held.assign(sum);
  m.assert(held.ne(d).or(held.eq(d)), hostile, { clk });
  const child = design('child', (c) => ({ y: c.input('a', uint(4)).not() }));
  m.instance('u', child, { a: held, y: m.output('q', uint(4), { doc: hostile }) }, { attributes });
  return m;
})();

describe('the counter', () => {
  it('reads as Verilog written by a person', () => {
    expect(emit(counter(), 'verilog').text).toBe(`module counter (
  input  wire       clk,
  input  wire       rst,
  input  wire       en,
  output wire [7:0] q
);
  reg [7:0] count = 8'd0;

  assign q = count;

  always @(posedge clk) begin
    if (rst) count <= 8'd0;
    else if (en) count <= count + 8'd1;
  end
endmodule
`);
  });

  it('reads as well in VHDL', () => {
    expect(emit(counter(), 'vhdl').text).toMatchInlineSnapshot(`
      "library ieee;
      use ieee.std_logic_1164.all;
      use ieee.numeric_std.all;

      entity counter is
        port (
          clk : in  std_logic;
          rst : in  std_logic;
          en  : in  std_logic;
          q   : out std_logic_vector(7 downto 0)
        );
      end entity;

      architecture rtl of counter is
        signal count : unsigned(7 downto 0) := (others => '0');
      begin
        q <= std_logic_vector(count);

        count_proc : process (clk)
        begin
          if rising_edge(clk) then
            if rst = '1' then
              count <= (others => '0');
            elsif en = '1' then
              count <= count + 1;
            end if;
          end if;
        end process;
      end architecture;
      "
    `);
  });

  it('counts', () => expectAgreement(casesOf(counter(), [{ set: { rst: 0, en: 1 }, tick: 261, expect: { q: 5 } }])));

  it('can do without its power-up value, and name its source lines', () => {
    const { text } = emit(counter(), 'verilog', { powerUpValues: false, sourceLines: true });
    expect(text).toContain('  // counter.ts:9\n  reg [7:0] count;\n');
  });
});

describe('names and text', () => {
  it('are legal, distinct and harmless in Icarus and GHDL', () =>
    expectAgreement([
      ...casesOf(awkward(true)),
      ...casesOf(awkward(false)),
      ...casesOf(documented, [{ set: { d: 3 }, tick: 1, expect: { q: 10 } }]),
    ]));

  it('need no escapes, and a changed port gets a note', () => {
    const { text, diagnostics } = emit(awkward(true), 'vhdl');
    expect(text).not.toContain('\\');
    expect(diagnostics.map(({ level, message }) => `${level}: ${message}`)).toEqual(
      expect.arrayContaining([
        'note: the port `signal` is named `signal_1` in VHDL',
        'note: the port `A` is named `A_2` in VHDL',
      ]),
    );
    const kept = emit(awkward(true), 'verilog').diagnostics.map(({ message }) => message.split('`')[1]);
    for (const name of ['a', 'A', '_a', 'a__b', 'a$b', 'signal', 'names']) expect(kept).not.toContain(name);
  });

  it('are no directives', async () => {
    requireTools('yosys', 'verilator');
    const file = saved('documented.v', emit(documented, 'verilog').text);
    await runTool('verilator', ['--lint-only', '-Wall', '-Wno-DECLFILENAME', '-Wno-UNUSEDSIGNAL', file], folder);
    await runTool(
      'yosys',
      ['-q', '-p', 'hierarchy -auto-top; proc; select -assert-count 1 t:$dff; select -assert-count 1 t:$add', file],
      folder,
    );
    const { text } = emit(documented, 'vhdl');
    expect(text.split('\n').filter((line) => /^\s*--\s*(pragma|synopsys)/.test(line))).toEqual([]);
  });

  it('pass Verilator’s width checks however expressions nest', async () => {
    requireTools('verilator');
    const texts = Array.from(
      { length: 20 },
      (_, seed) => emit(randomExpressions(seed, [1, 3, 8, 33]), 'verilog', { optimize: false }).text,
    );
    const waived = ['MULTITOP', 'UNSIGNED', 'CMPCONST'].map((name) => `-Wno-${name}`);
    await runTool('verilator', ['--lint-only', ...waived, saved('nested.v', texts.join(''))], folder);
  });

  it('wrap a large ROM and a long concatenation', async () => {
    const large = design('large', (m) => {
      const a = m.input('a', uint(600));
      const rom = m.memory('rom', uint(16), 2048, {
        init: Array.from({ length: 2048 }, (_, at) => (at * 40_503) % 65_536),
      });
      return { word: rom.read(a.slice(10, 0)), reversed: concat(...Array.from({ length: 600 }, (_, at) => a.bit(at))) };
    });
    for (const backend of ['verilog', 'vhdl']) {
      expect(
        Math.max(
          ...emit(large, backend)
            .text.split('\n')
            .map(({ length }) => length),
        ),
      ).toBeLessThanOrEqual(100);
    }
    await expectAgreement(casesOf(large, [{ set: { a: 1 }, expect: { word: 40_503, reversed: 1n << 599n } }]));
  });

  it('are the same bytes in two runs, and leave the design as it was', () => {
    const netlist = awkward(false);
    const before = [netlist.signals.length, netlist.statements];
    for (const backend of ['verilog', 'vhdl'])
      expect(emit(netlist, backend).text).toBe(emit(awkward(false), backend).text);
    expect([netlist.signals.length, netlist.statements]).toEqual(before);
  });

  it('derive from the use, whatever else is in the design', () => {
    const lines = (extra: boolean) => {
      const netlist = design('stable', (m) => {
        const a = m.input('a', uint(8));
        const b = m.input('b', uint(8));
        if (extra) m.output('other', uint(8)).assign(a.mul(b).xor(a.mul(b).shr(1)));
        return { y: a.add(b).and(a.add(b).shr(1)) };
      });
      return emit(netlist, 'verilog')
        .text.split('\n')
        .filter((line) => line.includes('y_'));
    };
    expect(lines(false)).toEqual(['  wire [7:0] y_sum = a + b;', '  assign y = y_sum & (y_sum >> 1);']);
    expect(lines(true)).toEqual(lines(false));
  });
});

describe('memories', () => {
  it.each(['old', 'new'] as const)('with %s data on a collision become block RAM', async (collision) => {
    requireTools('yosys');
    const ram = design('ram', (m) => {
      const clk = m.input('clk');
      const words = m.memory('words', uint(16), 200);
      words.write(m.input('wa', uint(8)), m.input('d', uint(16)), { clk, mask: m.input('mask', uint(2)) });
      return { q: words.read(m.input('ra', uint(8)), { clk, enable: m.input('re'), collision }) };
    });
    const file = saved(`${collision}.v`, emit(ram, 'verilog').text);
    await runTool('yosys', ['-q', '-p', 'synth_ice40; select -assert-count 1 t:SB_RAM40_4K', file], folder);
  });
});
