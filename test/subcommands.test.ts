/** Runs each subcommand from its source, in this process. The quick run has no build, so it cannot run `test/bin`. */
import { closeSync, openSync, readFileSync } from 'node:fs';
import { Command } from 'commander';
import { afterEach, expect, test, vi } from 'vitest';
import { addCheckCommand } from '../bin/check.js';
import { addEquivCommand } from '../bin/equiv.js';
import { addExplainCommand } from '../bin/explain.js';
import { addListCommand } from '../bin/list.js';
import { addOptCommand } from '../bin/opt.js';
import { addSimCommand } from '../bin/sim.js';
import { emit, uint } from '../index.js';
import { folderWith } from './frontends/support.js';
import { design } from './support/designs.js';

const subcommands = [addOptCommand, addCheckCommand, addSimCommand, addEquivCommand, addExplainCommand, addListCommand];

function adderJson(step: number): string {
  const adder = design('adder', (m) => ({ y: m.input('a', uint(4)).add(step) }));
  return emit(adder, 'json').text;
}

const path = folderWith({ 'one.json': adderJson(1), 'two.json': adderJson(2), 'in.csv': 'a\n3\n15\n' });

afterEach(() => vi.restoreAllMocks());

async function rtlc(...args: string[]): Promise<{ status: unknown; out: string; err: string }> {
  const program = new Command('rtlc').exitOverride();
  for (const add of subcommands) add(program);
  const exit = vi.spyOn(process, 'exit').mockImplementation(() => undefined as never);
  // The command writes to the file descriptor of any stream that is not a pipe or a terminal.
  const files = (['stdout', 'stderr'] as const).map((name) => {
    const fd = openSync(path(name), 'w');
    vi.spyOn(process, name, 'get').mockReturnValue({ fd, write: () => true } as never);
    return fd;
  });
  await program.parseAsync(args, { from: 'user' }).finally(() => files.forEach(closeSync));
  const [out, err] = ['stdout', 'stderr'].map((name) => readFileSync(path(name), 'utf8'));
  return { status: exit.mock.lastCall?.[0] ?? 0, out, err };
}

test('`opt` writes the language of the extension, and `--stats` goes to standard error', async () => {
  const ending = await rtlc('opt', path('one.json'), '-o', path('adder.vhd'), '--stats');
  expect(ending).toEqual({ status: 0, out: '', err: expect.stringContaining('simplify') });
  expect(readFileSync(path('adder.vhd'), 'utf8')).toContain('entity adder is');
});

test('`opt` prints Verilog by default', async () => {
  expect((await rtlc('opt', path('one.json'))).out).toContain("assign y = a + 4'd1;");
});

test('`check` accepts a sound design, and names a file that is missing', async () => {
  expect(await rtlc('check', path('one.json'))).toEqual({ status: 0, out: '', err: '' });
  expect(await rtlc('check', path('none.json'))).toMatchObject({
    status: 1,
    err: expect.stringContaining('none.json'),
  });
});

test('`sim` prints the outputs for a stimulus', async () => {
  const { out } = await rtlc('sim', path('one.json'), '--stimulus', path('in.csv'));
  expect(out).toMatchInlineSnapshot(`
    "cycle   a  y
        0   3  4
        1  15  0
    "
  `);
});

test('`equiv` finds a difference', async () => {
  const ending = await rtlc('equiv', path('one.json'), path('two.json'));
  expect(ending.status).toBe(1);
  expect(ending.out + ending.err).toMatch(/`y` is \w+ in the first design and \w+ in the second/);
});

test('`explain` describes a lint', async () => {
  expect((await rtlc('explain', 'comb-loop')).out).toMatch(/^comb-loop \(\w+ by default\)/);
});

test('`list` has the passes and the back ends', async () => {
  expect((await rtlc('list')).out).toMatch(/^Passes:.*simplify.*Back ends:.*vhdl/s);
});
