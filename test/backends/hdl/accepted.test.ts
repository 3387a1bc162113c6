import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { emit, RtlNetlist, readDesign, uint } from '../../../index.js';
import { readers } from '../../frontends/support.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement, ghdl } from '../../support/differential.js';
import { requireTools, runTool } from '../../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-accepted-'));
afterAll(() => rmSync(folder, { recursive: true }));

function written(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Runs `netlist` with the VHDL of its black box in both editions, against a design that does the same. */
function expectBound(netlist, entity, behaviour) {
  const runners = ['08', '93'].map((standard) => {
    const text = `${entity}\n${emit(netlist, 'vhdl', { vhdl93: standard === '93' }).text}`;
    return ghdl({ name: `VHDL-${standard}`, standard, source: () => ({ text }) });
  });
  return expectAgreement(casesOf(behaviour, [], {}, 20).slice(1), runners);
}

describe('a black box in VHDL', () => {
  const invert = `library ieee; use ieee.std_logic_1164.all;
    entity invert is
      generic (W : integer := 4);
      port (on_1 : in std_logic; a : in std_logic_vector(W - 1 downto 0); y : out std_logic_vector(W - 1 downto 0));
    end;
    architecture model of invert is begin y <= not a when on_1 = '1' else a; end;`;
  const declared = (width) =>
    `(* blackbox *) module invert #(parameter W = ${width}) (input on_1, input [W-1:0] a, output [W-1:0] y); endmodule`;

  it.each([
    ['two widths', [8, 4], ''],
    ['widths 1 and 3', [1, 3], ''],
    ['width 1, declared wider', [1], declared(4)],
    ['width 1, declared as a vector', [1, 1], declared(1)],
  ])('binds at %s', async (_name, widths, declaration) => {
    const outputs = widths.map((width, at) => `output [${width - 1}:0] y${at}`);
    const instances = widths.map(
      (width, at) => `invert #(.W(${width})) u${at}(.on_1(1'b1), .a(a[${width - 1}:0]), .y(y${at}));`,
    );
    const source = `${declaration}\nmodule top(input [7:0] a, ${outputs}); ${instances.join(' ')} endmodule`;
    const behaviour = design('top', (m) => {
      const a = m.input('a', uint(8));
      return Object.fromEntries(widths.map((width, at) => [`y${at}`, a.resize(width).not()]));
    });
    for (const reader of readers)
      await expectBound(await readDesign(written('widths.v', source), { reader }), invert, behaviour);
  });

  const scaled = `library ieee; use ieee.std_logic_1164.all;
    entity scaled is generic (GAIN : real := 1.0); port (y : out std_logic); end;
    architecture model of scaled is begin y <= '1' when GAIN = 10.0 else '0'; end;`;
  const one = design('top', (m) => ({ y: m.input('a').or(1) }));

  it('takes a whole number as a real generic, from a generator', () => {
    const box = new RtlNetlist('scaled', { blackBox: true });
    box.output('y');
    const top = new RtlNetlist('top');
    top.input('a');
    top.instance('u', box, { y: top.output('y') }, { parameters: { GAIN: { real: 10 } } });
    return expectBound(top, scaled, one);
  });

  it.each(readers)('takes a whole number as a real generic, from Verilog, read by %s', async (reader) => {
    const source = 'module top(input a, output y); scaled #(.GAIN(10.0)) u(.y(y)); endmodule';
    await expectBound(await readDesign(written('real.v', source), { reader }), scaled, one);
  });
});

it('gives an attribute to anything that is named `rtl`', () => {
  const attributes = { keep: true };
  const child = design('child', (m) => ({ y: m.input('a').not() }));
  const owners = {
    signal: (m, a) => {
      const wire = m.sig('RTL', uint(1), { attributes });
      wire.assign(a.not());
      return wire;
    },
    memory: (m, a) => m.memory('rtl', uint(1), 2, { init: [1, 0], attributes }).read(a),
    instance: (m, a) => {
      const y = m.sig('inner');
      m.instance('rtl', child, { a, y }, { attributes });
      return y;
    },
    attribute: (m, a) => {
      const wire = m.sig('inner', uint(1), { attributes: { ...attributes, rtl: 1 } });
      wire.assign(a.not());
      return wire;
    },
  };
  const designs = Object.entries(owners).map(([name, build]) =>
    design(`named_${name}`, (m) => ({ y: build(m, m.input('a')) })),
  );
  return expectAgreement(designs.flatMap((each) => casesOf(each, [{ set: { a: 0 }, expect: { y: 1 } }], {}, 4)));
});

it('says how Verilator takes a top with a port of its own name', async () => {
  const { text, diagnostics } = emit(
    design('crc', (m) => ({ crc: m.input('a', uint(8)).not() })),
    'verilog',
  );
  expect(diagnostics).toMatchObject([
    { level: 'note', code: 'port-name', message: expect.stringContaining('--l2-name v') },
  ]);
  requireTools('verilator');
  await runTool('verilator', ['--lint-only', '--l2-name', 'v', written('crc.v', text)]);
});
