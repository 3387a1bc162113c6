/** The flags that choose passes and show their work. */
import { expect, test } from 'vitest';
import { builtinBackends } from '../../backends/builtin.js';
import { builtinPasses } from '../../passes/pipeline.js';
import { folderWith } from '../frontends/support.js';
import { hasTool, runTool } from '../support/tools.js';
import { rtlc, rtlcPath } from './command.js';

const [input, output] = ['input', 'output'].map((direction) => (bit: number) => ({ direction, bits: [bit] }));
const register = (Q: number) => ({ type: '$dff', connections: { CLK: [2], D: [3], Q: [Q] } });
const design = JSON.stringify({
  modules: {
    child: {
      ports: { clk: input(2), a: input(3), y: output(4) },
      cells: { $1: register(5), $2: register(6), $3: { type: '$and', connections: { A: [5], B: [6], Y: [4] } } },
    },
    top: {
      ports: { clk: input(2), a: input(3), y: output(4) },
      cells: { u: { type: 'child', connections: { clk: [2], a: [3], y: [4] } } },
    },
  },
});
const opt = (...flags: string[]) => rtlc(['opt', '-', ...flags], { input: design });
const headings = (text: string) => text.match(/^\/\/ after .*/gm);

test.concurrent('`--flatten` leaves one module', async () => {
  const modules = async (...flags: string[]) => (await opt(...flags)).out.match(/^module \w+/gm);
  expect([await modules(), await modules('--flatten')]).toEqual([['module child', 'module top'], ['module top']]);
});

test.concurrent('`--passes` runs just those that it names', async () => {
  expect((await opt('--passes', 'merge-registers')).out).not.toBe((await opt('-O0')).out);
  const { err } = await opt('--passes', 'merge-registers,name-nets', '--stats');
  expect(err.match(/^(merge-registers|name-nets|simplify) +\d+/gm)?.map((row) => row.split(/ +/))).toEqual([
    ['merge-registers', '2'],
    ['name-nets', '2'],
  ]);
});

test.concurrent('`--stats` goes to standard error and changes nothing', async () => {
  const { out, err } = await opt('--stats');
  expect(out).toBe((await opt()).out);
  const rows = err.split('\n').map((row) => row.split(/ {2,}/));
  expect(rows[0]).toEqual(['module', 'operators', 'register bits', 'memory bits', 'instances', 'statements']);
  expect(rows.slice(1, 4).map((row) => row.slice(0, 5))).toEqual([
    ['child', '1 -> 0', '2 -> 1', '0 -> 0', '0 -> 0'],
    ['top', '0 -> 0', '0 -> 0', '0 -> 0', '1 -> 1'],
    ['total', '1 -> 0', '2 -> 1', '0 -> 0', '1 -> 1'],
  ]);
  expect(err).toMatch(/^merge-registers +\d+ +1 +\d+\.\d ms$/m);
  expect((await opt('--stats', '--flatten')).err).toMatch(/^child \(gone\) +1 -> 0 +2 -> 0/m);
});

test.concurrent('`--dump-after` shows the first run of a pass on each module, and each change', async () => {
  const { err } = await opt('--dump-after', 'merge-registers', '--dump-after', 'flatten');
  expect(headings(err)).toEqual(['// after merge-registers on child', '// after merge-registers on top (unchanged)']);
  expect(err).toMatch(/on child\nmodule child/);
  expect(err).toContain('`flatten` did not run');
  const all = headings((await opt('--dump-after', 'all')).err);
  expect(all).toEqual(
    expect.arrayContaining(['// after merge-registers on child', '// after statements-to-processes on child']),
  );
  expect(all?.join()).not.toContain('unchanged');
});

test.concurrent.for(['--passes', '--dump-after'])('%s refuses a misspelt name before it reads', async (flag) => {
  expect(await rtlc(['opt', 'absent.v', flag, 'simplfy'])).toMatchObject({
    status: 2,
    err: expect.stringContaining('did you mean `simplify`?'),
  });
});

test.concurrent('`rtlc list` has every pass and back end', async () => {
  const { status, out, err } = await rtlc(['list']);
  expect([status, err]).toEqual([0, '']);
  expect(out.match(/^ .*/gm)?.map((row) => row.trim().split(/ {2,}/))).toEqual([
    ...builtinPasses.map(({ name, description }) => [name, description]),
    ...builtinBackends.map(({ name, extensions }) => [name, extensions.join(' ')]),
  ]);
});

// The `script` of util-linux provides the terminal.
test.runIf(process.platform === 'linux' && hasTool('script'))(
  'progress shows on a terminal while the main thread is busy, and makes way for other text',
  async () => {
    const cwd = folderWith({
      'slow.mjs': `import { RtlNetlist } from 'rtlc';
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000);
      console.log('awake');
      export default new RtlNetlist('m');`,
    })();
    const command = `TERM=xterm '${process.execPath}' '${rtlcPath}' opt slow.mjs`;
    const [screen, piped] = await Promise.all([
      runTool('script', ['-qec', command, '/dev/null'], cwd),
      rtlc(['opt', 'slow.mjs'], { cwd }),
    ]);
    expect(screen).toMatch(/\[\d+\.\d s\] reading slow\.mjs/);
    expect(screen).not.toMatch(/\[0\.\d s\]/);
    const lines = screen.split('\r\n').map((line) => line.split('\r\x1b[K').at(-1));
    expect([lines.join('\n'), piped.err]).toEqual([`awake\n${piped.out}`, 'awake\n']);
  },
);
