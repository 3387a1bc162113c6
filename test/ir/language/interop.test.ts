/** Tests generators that read hex files or Verilog, and assertions in the emitted HDL. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { emit, RtlNetlist, readDesign, readHex, uint } from '../../../index.js';
import { readers } from '../../frontends/support.js';
import { casesOf, design } from '../../support/designs.js';
import { expectAgreement } from '../../support/differential.js';
import { requireTools, runTool } from '../../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-interop-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Buffer): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe('readHex', () => {
  const text = '// café\n0a FF\n@3 1_0\n';

  it.each([
    ['a byte-order mark and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['CR alone', text.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['Latin-1', Buffer.from(text, 'latin1')],
  ])('reads a file with %s', (_, content) =>
    expect(readHex(saved('words.hex', content))).toEqual([10n, 255n, undefined, 16n]),
  );

  it('names a file that is missing', () =>
    expect(() => readHex(join(folder, 'none.hex'))).toThrow(/cannot read .*none\.hex/));

  it('refuses an empty file', () => expect(() => readHex(saved('empty.hex', ''))).toThrow('holds no words'));

  it('fills a memory in both languages', () => {
    const init = readHex(pathToFileURL(saved('a rom.hex', text)));
    const rom = design('rom', (m) => ({ q: m.memory('words', uint(8), 4, { init }).read(m.input('a', uint(2))) }));
    return expectAgreement(
      casesOf(
        rom,
        [10, 255, 'x', 16].map((q, a) => ({ set: { a }, expect: { q } })),
      ),
    );
  });
});

it.each(readers)('instantiates existing Verilog, read with two sets of parameters by %s', async (reader) => {
  const source = saved(
    'accumulator.v',
    `module scale #(parameter BY = 1) (input signed [7:0] a, output signed [7:0] y); assign y = a * BY; endmodule
     module accumulator #(parameter BY = 1) (input clk, input [7:0] a, output reg [7:0] total = 0);
       wire [7:0] y;
       scale #(BY) u (a, y);
       always @(posedge clk) total <= total + y;
     endmodule`,
  );
  // The generator takes a name that the Verilog has too.
  const m = new RtlNetlist('scale');
  const clk = m.input('clk');
  const a = m.input('a', uint(8));
  for (const BY of [3, 5]) {
    const accumulator = await readDesign(source, { top: 'accumulator', parameters: { BY }, reader });
    m.instance(`u${BY}`, accumulator, { clk, a, total: m.output(`by${BY}`, uint(8)) });
  }
  const vectors = [{ set: { a: 2 }, tick: 4, expect: { by3: 24, by5: 40 } }];
  await expectAgreement([...casesOf(m, vectors), ...casesOf(m, vectors, { flatten: true })]);
});

describe.each(['clocked', 'unclocked'])('a %s assertion', (kind) => {
  const message = '100% "three"';
  const m = new RtlNetlist('checked');
  const clk = m.input('clk');
  const armed = m.input('armed');
  const value = m.input('value', uint(2));
  m.if(armed, () => m.assert(value.ne(3), message, kind === 'clocked' ? { clk } : {}));

  /** The inputs of each cycle, of which only the last breaks the assertion. */
  const cycles = ['011', '000', '110', '111'];
  const printedBy = (program: string, args: string[]) => runTool(program, args, folder).catch(String);

  function expectToFireLast(printed: string): void {
    const [before, after] = printed.split('cycle 111');
    expect(before).not.toContain(message);
    expect(after).toContain(message);
  }

  it('fires in Icarus', async () => {
    requireTools('iverilog');
    const steps = cycles.map((bits) => `$display("cycle ${bits}"); inputs = 3'b${bits}; #1 clk = 1; #1 clk = 0;`);
    const bench = `module bench; reg clk = 0; reg [2:0] inputs; checked u (clk, inputs[2], inputs[1:0]);
      initial begin #1 ${steps.join('\n')} end endmodule`;
    await runTool('iverilog', ['-g2005', '-o', 'bench.vvp', saved('bench.v', emit(m, 'verilog').text + bench)], folder);
    expectToFireLast(await printedBy('vvp', ['-n', 'bench.vvp']));
  });

  it('fires in GHDL', async () => {
    requireTools('ghdl');
    const edge = "wait for 1 ns; clk <= '1'; wait for 1 ns; clk <= '0';";
    const steps = cycles.map((bits) => `report "cycle ${bits}"; inputs <= "${bits}"; ${edge}`);
    const bench = `library ieee; use ieee.std_logic_1164.all; entity bench is end;
      architecture run of bench is signal clk : std_logic := '0'; signal inputs : std_logic_vector(2 downto 0); begin
        u : entity work.checked port map (clk, inputs(2), inputs(1 downto 0));
        process begin wait for 1 ns; ${steps.join('\n')} wait; end process;
      end;`;
    await runTool('ghdl', ['-a', '--std=08', saved('bench.vhd', emit(m, 'vhdl').text + bench)], folder);
    expectToFireLast(await printedBy('ghdl', ['--elab-run', '--std=08', 'bench']));
  });
});
