import { chmodSync, cpSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderWith, readers } from '../frontends/support.js';
import { runTool } from '../support/tools.js';
import { rtlc } from './command.js';

const project = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const netlistWith = (y: number | string): string =>
  JSON.stringify({
    modules: {
      m: {
        ports: { clk: { direction: 'input', bits: [2] }, y: { direction: 'output', bits: [3] } },
        cells: { $1: { type: '$dff', attributes: { src: 'm.v:7' }, connections: { CLK: [2], D: [y], Q: [3] } } },
        netnames: { y: { bits: [3], attributes: { init: '1' } }, loose: { bits: [4] } },
      },
    },
  });
const sound = netlistWith('0');
const undriven = netlistWith(4);

describe.concurrent('output', () => {
  test('goes to standard output, in the language of `--to` or of the extension', async () => {
    const path = folderWith({ 'm.json': sound });
    const cwd = path();
    expect(await rtlc(['opt', 'm.json'], { cwd })).toMatchObject({
      status: 0,
      out: expect.stringMatching(/^module m/),
      err: '',
    });
    expect((await rtlc(['build', '-', '--to', 'vhdl', '-o', '-'], { input: gzipSync(sound) })).out).toContain(
      'entity m is',
    );
    expect(await rtlc(['opt', 'm.json', '-O0', '-o', 'M.VHD'], { cwd })).toEqual({ status: 0, out: '', err: '' });
    expect(readFileSync(path('M.VHD'), 'utf8')).toContain('entity m is');
  });

  test('follows `--source-lines` and `--no-power-up-values`', async () => {
    const plain = (await rtlc(['opt', '-'], { input: sound })).out;
    const other = (await rtlc(['opt', '-', '--source-lines', '--no-power-up-values'], { input: sound })).out;
    const features = (text: string) => [text.includes('m.v:7'), text.includes("y = 1'b1")];
    expect([features(plain), features(other)]).toEqual([
      [false, true],
      [true, false],
    ]);
  });

  test('is left alone after an error, and never replaces an input', async () => {
    const path = folderWith({ 'm.json': sound, 'bad.json': '{', 'old.v': 'old' });
    symlinkSync('m.json', path('link.v'));
    const cwd = path();
    expect((await rtlc(['opt', 'bad.json', '-o', 'old.v'], { cwd })).status).toBe(1);
    expect(await rtlc(['opt', 'm.json', '-o', 'link.v'], { cwd })).toMatchObject({
      status: 2,
      err: expect.stringMatching(/is the input `m.json`/),
    });
    expect(await rtlc(['opt', 'm.json', '-o', 'no/m.v'], { cwd })).toMatchObject({
      status: 1,
      err: expect.stringMatching(/no directory `no`/),
    });
    expect([readFileSync(path('old.v'), 'utf8'), readFileSync(path('m.json'), 'utf8')]).toEqual(['old', sound]);
    expect(readdirSync(cwd).sort()).toEqual(['bad.json', 'link.v', 'm.json', 'old.v']);
  });

  test.each([
    'opt top.v -o part.v',
    'opt top.v --verify --counterexample part.v',
    'equiv top.v top.v --counterexample part.v',
  ])('never replaces an included file: %s', async (command) => {
    const path = folderWith({ 'top.v': '`include "part.v"', 'part.v': 'module m; endmodule' });
    const { status } = await rtlc([...command.split(' '), '--top', 'm'], { cwd: path() });
    expect([status, readFileSync(path('part.v'), 'utf8')]).toEqual([2, 'module m; endmodule']);
  });

  test('goes through a symbolic link and keeps the mode, and a pipe stays a pipe', async () => {
    const path = folderWith({ 'm.json': sound, 'real/m.v': 'old' });
    symlinkSync('real/m.v', path('link.v'));
    chmodSync(path('real/m.v'), 0o640);
    await rtlc(['opt', 'm.json', '-o', 'link.v'], { cwd: path() });
    expect([lstatSync(path('link.v')).isSymbolicLink(), statSync(path('real/m.v')).mode & 0o777]).toEqual([
      true,
      0o640,
    ]);
    expect(readFileSync(path('real/m.v'), 'utf8')).toMatch(/^module m/);
    await runTool('mkfifo', [path('pipe')]);
    const [text] = await Promise.all([
      runTool('cat', [path('pipe')]),
      rtlc(['opt', path('m.json'), '-o', path('pipe')]),
    ]);
    expect([text.startsWith('module m'), statSync(path('pipe')).isFIFO()]).toEqual([true, true]);
  });

  test('ends quietly in a closed pipe', async () => {
    expect(await rtlc(['opt', '-'], { input: sound, hangUp: true })).toEqual({ status: 0, out: '', err: '' });
  });
});

describe.concurrent('flags', () => {
  test.for([
    [[], 0, 'warning'],
    [['--deny', 'undriven'], 1, 'error'],
    [['--deny', 'warnings'], 1, 'error'],
    [['--deny', 'undriven', '--allow', 'latch,undriven'], 0, ''],
    [['--allow', 'undriven', '--warn', 'undriven'], 0, 'warning'],
    [['--forbid', 'undriven', '--allow', 'undriven'], 1, 'error'],
    [['--forbid', 'undriven', '--cap-lints', 'warn'], 0, 'warning'],
  ])('lint levels apply in order: %j', async ([flags, status, level]) => {
    const ending = await rtlc(['opt', '-', ...flags], { input: undriven });
    expect([ending.status, /^\w*/.exec(ending.err)?.[0], ending.out !== '']).toEqual([status, level, status === 0]);
  });

  test.for([
    [[], 'Usage: rtlc'],
    [['otp', '-'], 'Did you mean opt?'],
    [['opt'], 'there is no input to read'],
    [['opt', '-', '--to', 'vhd'], 'did you mean `vhdl`?'],
    [['opt', '-', '--deny', 'lach'], 'did you mean `latch`?'],
    [['opt', '-', '-P', 'width'], 'Write NAME=VALUE'],
    [['opt', '-', '-D', 'A'], 'macros are for Verilog'],
  ])('wrong usage exits with 2: %j', async ([args, hint]) => {
    const { status, out, err } = await rtlc(args, { input: sound });
    expect([status, out]).toEqual([2, '']);
    expect(err).toContain(hint);
  });

  test('`--version` and `--help`', async () => {
    const { version } = JSON.parse(readFileSync(project('package.json'), 'utf8'));
    expect(await rtlc(['--version'])).toEqual({ status: 0, out: `${version}\n`, err: '' });
    const { status, out } = await rtlc(['opt', '--help']);
    expect(status).toBe(0);
    for (const flag of [/--top <name>/, /^ +-U\b/m, /^ +-f\b/m, /^ +-y\b/m, /^ +--reader\b/m])
      expect(out).toMatch(flag);
  });

  test.each(readers)(
    'Verilog takes `-D`, `-I`, `-P` and `--top`, from standard input too, read by %s',
    async (reader) => {
      const path = folderWith({ 'inc/w.vh': '`define W (N + `ONE + `TWO)' });
      const input =
        '`include "w.vh"\nmodule a #(parameter N = 0) (output [`W:0] y); assign y = 0; endmodule module b; endmodule';
      const { out } = await rtlc(
        ['opt', '-', '-I', 'inc', '-DONE', '-D', 'TWO=2', '-P', 'N=0x10', '--top', 'a', '--reader', reader],
        {
          cwd: path(),
          input,
        },
      );
      expect(out).toContain('output wire [19:0] y');
    },
  );

  test('without the optional Yosys, Verilog is read, and asking for Yosys gets a message that says what to do', async () => {
    const path = folderWith({ 'm.v': 'module m; endmodule', 'node_modules/@dagrejs/.keep': '' });
    for (const part of ['dist', 'package.json']) cpSync(project(part), path(part), { recursive: true });
    for (const name of ['commander', 'immer', '@dagrejs/graphlib']) {
      symlinkSync(project(`node_modules/${name}`), path(`node_modules/${name}`));
    }
    const run = (...flags) => runTool(process.execPath, [path('dist/bin/rtlc.js'), 'opt', path('m.v'), ...flags]);
    expect(await run()).toBe('module m;\nendmodule\n');
    await expect(run('--reader', 'yosys')).rejects.toThrow(
      /ended with 1:\n.*`@yowasp\/yosys` is not installed\n.*--yosys PATH/,
    );
  });
});

test('`--message-format json` prints one line a diagnostic', async () => {
  const { err } = await rtlc(['opt', '-', '--message-format', 'json'], { input: '{\n  "modules" 1' });
  expect(err.split('\n').map((line) => line && JSON.parse(line))).toEqual([
    {
      level: 'error',
      code: 'syntax',
      message: 'invalid JSON: expected `:`, not `1`',
      spans: [{ file: '<stdin>', line: 2, column: 13, label: null }],
      help: null,
    },
    '',
  ]);
});

test.each([
  ['2', 4],
  ['2.0', 5],
  ['2e0', 5],
])('`-P` with %s divides as Verilog does with that literal', async (value, result) => {
  const input =
    'module m #(parameter S = 1) (output [7:0] y); localparam integer N = 5 / S * 2; assign y = N; endmodule';
  for (const reader of readers)
    expect((await rtlc(['opt', '-', '-P', `S=${value}`, '--reader', reader], { input })).out).toContain(
      `assign y = 8'd${result};`,
    );
});
