import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { writeEmitted } from '../../bin/output-files.js';
import { emit, uint } from '../../index.js';
import { design } from '../support/designs.js';
import { requireTools, runTool } from '../support/tools.js';
import { rtlc } from './command.js';

const root = mkdtempSync(join(tmpdir(), 'rtlc-split-'));
afterAll(() => rmSync(root, { recursive: true }));

const top = design('top', (m) => {
  let value = m.input('a', uint(4));
  for (const [index, name] of ['TOP', 'aux', '../up', 'a$b', 'x'.repeat(300), 'x'.repeat(301)].entries()) {
    const next = m.sig(`from${index}`, uint(4));
    const child = design(name, (c) => ({ y: c.input('a', uint(4)).add(index + 1) }));
    m.instance(`u${index}`, child, { a: value, y: next });
    value = next;
  }
  return { y: value };
});

function workspace(): string {
  const folder = mkdtempSync(join(root, 'case-'));
  writeFileSync(join(folder, 'top.json'), emit(top, 'json').text);
  return folder;
}

describe('a file for each module', () => {
  it('has names that are safe and distinct, listed children first', () => {
    const { files } = emit(top, 'verilog', { split: true });
    const long = 'x'.repeat(100);
    const names = ['TOP_2', 'aux_1', 'up', 'a_b', `${long}_2`, long, 'top'].map((stem) => `${stem}.v`);
    expect(Object.keys(files)).toEqual([...names, 'top.f']);
    expect(files['top.f']).toBe(`${names.join('\n')}\n`);
    expect(names.map((name) => files[name]).join('\n')).toBe(emit(top, 'verilog').text);
  });

  it.each([
    ['verilog', 'iverilog', () => ['-s', 'top', '-o', 'top.vvp', '-f', 'top.f']],
    ['systemverilog', 'verilator', () => ['--lint-only', '-f', 'top.f']],
    ['vhdl', 'ghdl', (list) => ['-a', '--std=93', ...list]],
  ] as const)('in %s compiles from its list with %s', async (backend, tool, args) => {
    requireTools(tool);
    const cwd = workspace();
    const flags = ['--to', backend, ...(backend === 'vhdl' ? ['--vhdl93'] : [])];
    expect(await rtlc(['opt', 'top.json', '--split', '-o', 'out', ...flags], { cwd })).toMatchObject({
      status: 0,
      out: '',
    });
    const list = readFileSync(join(cwd, 'out/top.f'), 'utf8').trim().split('\n');
    expect(list).toHaveLength(7);
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual([...list, 'top.f'].sort());
    await runTool(tool, args(list), join(cwd, 'out'));
  });

  it.each([
    [['--split'], 2, 'add `-o DIRECTORY`'],
    [['--split', '--to', 'verilog', '-o', 'top.json'], 1, 'several files need a directory'],
    [['--split', '-o', 'no/such'], 1, 'there is no directory `no`'],
    [['--to', 'json', '-o', './'], 2, 'is the input `top.json`'],
    [['--vhdl93', '-o', 'top.v'], 2, 'add `--to vhdl`'],
    [['--hierarchy'], 2, 'add `--to dot`'],
  ])('refuses %j', async (flags, status, message) => {
    const cwd = workspace();
    const ending = await rtlc(['opt', 'top.json', ...flags], { cwd });
    expect(ending).toEqual({ status, out: '', err: expect.stringContaining(message) });
    expect(readdirSync(cwd)).toEqual(['top.json']);
  });
});

describe('the files of any back end', () => {
  const write = (directory: string, name: string, inputs: string[] = []) =>
    writeEmitted(directory, { text: '', files: { 'first.txt': '1', [name]: '2' }, diagnostics: [] }, inputs);

  it('go into the directory of -o, and need one', async () => {
    const cwd = workspace();
    const emitter = "() => ({ files: { 'a.txt': '1', 'sub/b.txt': '2' } })";
    writeFileSync(join(cwd, 'two.mjs'), `export default { name: 'two', extensions: ['.two'], emit: ${emitter} };`);
    const args = ['opt', 'top.json', '--plugin', './two.mjs', '--to', 'two'];
    expect(await rtlc(args, { cwd })).toEqual({ status: 2, out: '', err: expect.stringContaining('writes 2 files') });
    expect(await rtlc([...args, '-o', 'out'], { cwd })).toMatchObject({ status: 0 });
    expect(readFileSync(join(cwd, 'out/sub/b.txt'), 'utf8')).toBe('2');
  });

  it.each(['../up', 'a/../../up', join(root, 'up'), '..\\up', '', 'a\0', 'FIRST.txt', 'first.txt/inner'])(
    'are all withheld for the name %j',
    (name) => {
      const folder = workspace();
      expect(() => write(join(folder, 'out'), name)).toThrow(/not a plain path|clashes/);
      expect(readdirSync(folder)).toEqual(['top.json']);
    },
  );

  it('replace no input and follow no link', () => {
    const folder = workspace();
    const out = join(folder, 'out');
    mkdirSync(out);
    symlinkSync('..', join(out, 'link'));
    expect(() => write(out, 'link/top.json')).toThrow('symbolic link');
    expect(() => write(out, 'link')).toThrow('symbolic link');
    expect(() => write(folder, 'top.json', [join(folder, 'top.json')])).toThrow('is the input');
    expect(readdirSync(out)).toEqual(['link']);
    expect(readdirSync(folder)).toEqual(['out', 'top.json']);
  });
});
