import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import counter from '../../examples/counter.js';
import { emit, enumeration, RtlNetlist, sint, uint } from '../../index.js';
import { folderWith } from '../frontends/support.js';
import { runTool } from '../support/tools.js';
import { rtlc, rtlcPath } from './command.js';

const json = (m) => emit(m, 'json', { optimize: false }).text;
const counting = json(counter());

function twoClocks() {
  const m = new RtlNetlist('two');
  for (const name of ['a', 'b']) {
    const count = m.sig(`count_${name}`, uint(4), { clk: m.input(`clk_${name}`), defVal: 0 });
    count.assign(count.add(1));
    m.output(name, uint(4)).assign(count);
  }
  return json(m);
}

async function sim(design, csv, ...flags) {
  const path = folderWith({ 'm.json': design, 's.csv': csv ?? '' });
  const ending = await rtlc(['sim', 'm.json', ...(csv ? ['--stimulus', 's.csv'] : []), ...flags], { cwd: path() });
  const rows = ending.out.split('\n').flatMap((line) => (line ? [line.trim().replace(/ +/g, ' ')] : []));
  return { ...ending, rows, path };
}

describe.concurrent('rtlc sim', () => {
  test('runs the example of the manual on a generator', async () => {
    const manual = readFileSync(new URL('../../docs/command.md', import.meta.url), 'utf8');
    const lines = /^rst,en,q[^`]*/m.exec(manual)[0];
    const generator = fileURLToPath(new URL('../../examples/counter.ts', import.meta.url));
    const ending = await rtlc(['sim', generator, '--stimulus', '-'], { input: lines.replace(/ .*/g, '') });
    expect(ending).toEqual({ status: 0, out: lines.replace(/^.{18}/gm, ''), err: '' });
  });

  test('reports mismatches with their rows, and still writes the VCD', async () => {
    const { status, err, rows, path } = await sim(counting, 'en,q\n1,0\n\n1,7\n1,0b1x\n1,0b0x\n', '--vcd', 'o.vcd');
    expect([status, rows.length]).toEqual([1, 5]);
    expect(err.match(/^error.*|s\.csv:.*/gm)).toEqual([
      'error[mismatch]: row 4, cycle 1: `q` is 1, but 7 was expected',
      's.csv:4:3',
      'error[mismatch]: row 6, cycle 3: `q` is 3, but 0b0000000x was expected',
      's.csv:6:3',
    ]);
    expect(readFileSync(path('o.vcd'), 'utf8')).toContain('#40\n');
  });

  test('counts the mismatches that it does not show', async () => {
    const { status, err } = await sim(counting, `q\n${'1\n'.repeat(30)}`);
    expect([status, err.match(/^error\[mismatch/gm).length]).toEqual([1, 20]);
    expect(err).toContain('30 values differ');
  });

  test('runs nothing, and leaves the VCD alone, when the stimulus is wrong', async () => {
    const path = folderWith({ 'm.json': counting, 's.csv': 'enn,rst\n1,0\n1,2\n', 'o.vcd': 'old' });
    const run = (vcd) => rtlc(['sim', 'm.json', '--stimulus', 's.csv', '--vcd', vcd], { cwd: path() });
    const { status, out, err } = await run('o.vcd');
    expect([status, out, readFileSync(path('o.vcd'), 'utf8')]).toEqual([1, '', 'old']);
    expect(err).toMatch(/s\.csv:1:1.*did you mean `en`\?.*row 3, column `rst`: `2` does not fit/s);
    expect(await run('s.csv')).toMatchObject({ status: 2, err: expect.stringContaining('is the input') });
  });

  test('prints only the end of a long run, unless asked', async () => {
    expect((await sim(counting, 'en\n1\n', '--cycles', '10000003')).rows).toEqual([
      'cycle en q',
      '0 1 0',
      '10000003 1 131',
    ]);
    expect((await sim(counting, undefined, '--cycles', '1e6')).rows).toEqual(['cycle q', '1000000 0']);
    const { rows } = await sim(counting, 'en\n1\n', '--cycles', '3000', '--format', 'table');
    expect(rows.slice(1)).toEqual(Array.from({ length: 3001 }, (_, cycle) => `${cycle} 1 ${cycle % 256}`));
  });

  test('drives clocks from their columns, or ticks the one that is named', async () => {
    const [driven, named, neither] = await Promise.all([
      sim(twoClocks(), 'clk_a,clk_b,a,b\n1,0,1,0\n0,1,1,1\n1,,2,1\n1,0,2,1\n', '--format', 'wave'),
      sim(twoClocks(), undefined, '--clock', 'clk_b'),
      sim(twoClocks()),
    ]);
    expect(driven).toMatchObject({ status: 0, err: '' });
    expect(driven.rows).toContain('clk_a ‾‾‾___‾‾‾‾‾‾‾‾‾');
    expect(named).toMatchObject({
      rows: ['cycle a b', '10 0 10'],
      err: expect.stringContaining('`clk_a` has no column'),
    });
    expect(neither).toMatchObject({ status: 2, err: expect.stringContaining('--clock') });
  });

  test('takes and shows enum names and signed numbers, with no clock', async () => {
    const m = new RtlNetlist('m');
    const Sign = enumeration('Sign', ['keep', 'flip']);
    const sign = m.input('sign', Sign);
    const a = m.input('a', sint(8));
    const y = m.output('y', sint(8));
    sign.match({ keep: () => y.assign(a), flip: () => y.assign(a.neg()) });
    const { rows, status } = await sim(json(m), 'sign;a;y\nkeep;-5;-5\nflip;;5\n');
    expect([status, ...rows]).toEqual([0, 'cycle sign a y', '0 keep -5 -5', '1 flip -5 5']);
  });

  test('shows a register without a power-up value as x, or seeded', async () => {
    const m = new RtlNetlist('m');
    const held = m.sig('held', uint(32), { clk: m.input('clk') });
    m.if(m.input('load'), () => held.assign(1));
    m.output('q', uint(32)).assign(held);
    const [unknown, seeded] = await Promise.all([
      sim(json(m), 'q\n0\n', '--engine', 'interpreter'),
      sim(json(m), undefined, '--seed', '1'),
    ]);
    expect(unknown).toMatchObject({ status: 1, err: expect.stringContaining('`q` is x, but 0 was expected') });
    expect(seeded.rows[1]).toMatch(/^10 [1-9]\d+$/);
  });

  test('stops at a failed assertion, and keeps what led up to it', async () => {
    const m = counter();
    m.assert(m.findSignal('count').lt(2), 'too far', { clk: m.findSignal('clk') });
    const { status, err, rows, path } = await sim(json(m), 'en\n1\n1\n1\n1\n1\n', '--vcd', 'o.vcd');
    expect([status, rows.at(-1)]).toEqual([1, '2 1 2']);
    expect(err).toMatch(/failed in cycle 2: too far.*s\.csv:4:1/s);
    expect(readFileSync(path('o.vcd'), 'utf8')).toContain('#20\n');
  });

  test('reports a faulty design as `opt` does', async () => {
    const source =
      "import { RtlNetlist } from 'rtlc';\nconst m = new RtlNetlist('m');\nm.output('y');\nexport default m;";
    const cwd = folderWith({ 'm.mjs': source })();
    const [simulated, optimised] = await Promise.all(['sim', 'opt'].map((name) => rtlc([name, 'm.mjs'], { cwd })));
    expect(simulated).toMatchObject({ status: 1, err: expect.stringContaining('undriven') });
    expect(simulated).toEqual(optimised);
  });

  test('writes the same VCD to standard output as to a file', async () => {
    const [piped, saved] = await Promise.all(
      ['-', 'o.vcd'].map((to) => sim(counting, 'en\n1\n', '--cycles', '5000', '--vcd', to)),
    );
    expect(piped.out).toBe(readFileSync(saved.path('o.vcd'), 'utf8'));
  });

  test('traces a million cycles in a heap smaller than the VCD', async () => {
    const path = folderWith({ 'm.json': json(counter({ width: 32 })), 's.csv': 'en\n1\n' });
    const flags = ['--stimulus', 's.csv', '--cycles', '1000000', '--vcd', 'o.vcd'];
    await runTool(process.execPath, ['--max-old-space-size=24', rtlcPath, 'sim', 'm.json', ...flags], path());
    const vcd = readFileSync(path('o.vcd'));
    expect(vcd.length).toBeGreaterThan(2 * 24 * 2 ** 20);
    expect(String(vcd.subarray(-100))).toMatch(new RegExp(`b${(1e6).toString(2)} .*#10000000\n`, 's'));
  });

  test('leaves the old VCD and nothing else when it is interrupted', async () => {
    const path = folderWith({ 'm.json': counting, 'o.vcd': 'old' });
    const child = spawn(process.execPath, [rtlcPath, 'sim', 'm.json', '--cycles', '1e7', '--vcd', 'o.vcd'], {
      cwd: path(),
    });
    const ended = once(child, 'exit');
    await vi.waitUntil(() => readdirSync(path()).length > 2, { timeout: 100_000 }).finally(() => child.kill('SIGINT'));
    expect(await ended).toEqual([null, 'SIGINT']);
    expect([...readdirSync(path()), readFileSync(path('o.vcd'), 'utf8')]).toEqual(['m.json', 'o.vcd', 'old']);
  });
});

test('a table ends when nothing reads it any more', async () => {
  const args = ['sim', '-', '--cycles', '1e12', '--format', 'table'];
  expect(await rtlc(args, { input: counting, hangUp: true })).toMatchObject({ status: 0, err: '' });
});
