import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { rtlc } from '../bin/command.js';
import { requireTools, runTool } from '../support/tools.js';
import { examples } from './all.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-examples-'));
afterAll(() => rmSync(folder, { recursive: true }));

it('finds the examples', () =>
  expect(examples.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['counter', 'rv32i', 'sha256', 'uart', 'ws2812']),
  ));

describe.each(examples)('$name', ({ name, path, build }) => {
  async function compile(extension: string): Promise<string> {
    const file = join(folder, `${name}.${extension}`);
    expect(await rtlc(['opt', path, '--deny', 'warnings', '-o', file])).toEqual({ status: 0, out: '', err: '' });
    return file;
  }

  it("passes Verilator's lint with no waiver, and synthesises with no latch", async () => {
    const file = await compile('v');
    expect(readFileSync(file, 'utf8')).not.toMatch(/verilator|lint_off/i);
    requireTools('verilator', 'yosys');
    // `synth_ice40` turns latches into look-up tables, so they are looked for before that step.
    const synthesis = `synth_ice40 -top ${(await build()).name}`;
    const script = `${synthesis} -run :map_ram; select -assert-none t:*latch* t:$sr; ${synthesis} -run map_ram:; check -assert`;
    await Promise.all([
      runTool('verilator', ['--lint-only', '-Wall', '-Wno-DECLFILENAME', '-Wno-UNUSEDSIGNAL', file], folder),
      runTool('yosys', ['-q', '-p', script, file], folder),
    ]);
  });

  it("passes GHDL's analysis", async () => {
    const file = await compile('vhd');
    requireTools('ghdl');
    // A parameter of a helper function may share its name with a signal, which the function never reads.
    await runTool('ghdl', ['-a', '--std=08', '--warn-error', '-Wno-hide', file], folder);
  });
});
