/** Signals, a missing temporary directory and a cap on virtual memory. These tests run the built package. */
import { spawn } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { emit, RtlNetlist } from '../../index.js';
import { rtlcPath } from '../bin/command.js';
import { requireTools, skipWithout } from '../support/tools.js';
import { folderWith } from './support.js';

const library = new URL('../../dist/index.js', import.meta.url).href;
const patience = { timeout: 60_000 };

function newFolder() {
  const m = new RtlNetlist('top');
  m.output('y').assign(m.input('a').not());
  const path = folderWith({
    'top.v': 'module top(input a, output y); assign y = ~a; endmodule',
    'top.json': emit(m, 'json').text,
    'top.mts': "import { RtlNetlist } from 'rtlc'; export default new RtlNetlist('top');",
    // It waits until the test lets it go on, or removes the folder.
    'slow-yosys': `#!/bin/sh
      here=$(dirname "$0"); echo $$ > "$here/pid"
      while [ -e "$0" ] && [ ! -e "$here/go" ]; do sleep 0.05; done; exec yosys "$@"`,
  });
  chmodSync(path('slow-yosys'), 0o755);
  mkdirSync(path('tmp'));
  return path;
}

function start(path, command, env = {}) {
  const child = spawn(command[0], command.slice(1), {
    cwd: path(),
    env: { ...process.env, TMPDIR: path('tmp'), ...env },
  });
  let text = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (text += chunk));
  const ending = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, text })));
  return { child, ending, output: () => text };
}

const command = (...args) => [process.execPath, rtlcPath, ...args];

/** A process that has ended may wait for its new parent to notice. */
function isRunning(pid) {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
}

function requireLinux() {
  if (process.platform !== 'linux') skipWithout('Linux');
}

describe('a signal during a native Yosys', () => {
  async function signalled(args, signal, meanwhile = async (_run, _path) => {}) {
    requireLinux();
    const path = newFolder();
    const run = start(path, args);
    const pid = await vi.waitFor(() => /^\d+(?=\n)/.exec(readFileSync(path('pid'), 'utf8'))[0], patience);
    expect(readdirSync(path('tmp'))).toHaveLength(1);
    run.child.kill(signal);
    await meanwhile(run, path);
    const ending = await run.ending;
    await vi.waitFor(() => expect(isRunning(pid)).toBe(false), patience);
    expect(readdirSync(path('tmp'))).toEqual([]);
    return ending;
  }

  const program = (handler) => [
    process.execPath,
    '--input-type=module',
    '-e',
    `import { readDesign } from ${JSON.stringify(library)};
    ${handler}
    const { name } = await readDesign('top.v', { yosys: './slow-yosys' });
    console.log(name, process.listenerCount('SIGTERM'), process.listenerCount('SIGINT'));`,
  ];

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s leaves nothing behind', async (signal) => {
    for (const args of [
      ['opt', 'top.v'],
      ['equiv', 'top.json', 'top.json'],
    ]) {
      expect(await signalled(command(...args, '--yosys', './slow-yosys'), signal)).toMatchObject({ signal });
    }
  });

  test("a program's handler can exit", async () => {
    const ending = await signalled(program("process.on('SIGTERM', () => process.exit(7));"), 'SIGTERM');
    expect(ending).toMatchObject({ status: 7 });
  });

  test('a handler that acts only if it is alone can send the signal again', async () => {
    const handler = `process.on('SIGTERM', function last() {
      if (process.listenerCount('SIGTERM') === 1) process.off('SIGTERM', last).kill(process.pid, 'SIGTERM');
    });`;
    expect(await signalled(program(handler), 'SIGTERM')).toMatchObject({ signal: 'SIGTERM' });
  });

  test('a handler can let the work finish', async () => {
    requireTools('yosys');
    const ending = await signalled(
      program("process.on('SIGTERM', () => console.log('noted'));"),
      'SIGTERM',
      async (run, path) => {
        await vi.waitFor(() => expect(run.output()).toBe('noted\n'), patience);
        writeFileSync(path('go'), '');
      },
    );
    expect(ending).toMatchObject({ status: 0, text: 'noted\ntop 1 0\n' });
  });
});

test.each([[['opt', 'top.v']], [['equiv', 'top.json', 'top.json']]])('%j names a missing TMPDIR', async (args) => {
  const path = newFolder();
  const { status, text } = await start(path, command(...args, '--yosys', 'yosys'), { TMPDIR: path('gone') }).ending;
  expect(status).toBe(1);
  expect(text).toContain(`the temporary directory \`${path('gone')}\`: no such file or directory`);
});

describe('under a cap on virtual memory', () => {
  const capped = (args, env) => {
    requireLinux();
    return start(newFolder(), ['sh', '-c', 'ulimit -v 6000000; exec "$@"', 'sh', ...command(...args)], env).ending;
  };

  test("rtlc's own reader of Verilog works", async () => {
    expect(await capped(['opt', 'top.v'])).toMatchObject({
      status: 0,
      text: expect.stringContaining('assign y = !a;'),
    });
  });

  test('a generator is not blamed', async () => {
    expect((await capped(['check', 'top.mts'])).text).toMatch(/^error\[memory\].*ulimit -v/);
    expect(await capped(['check', 'top.mts'], { NODE_OPTIONS: '--disable-wasm-trap-handler' })).toMatchObject({
      status: 0,
    });
  });

  test.each([
    [['opt', 'top.v', '--reader', 'yosys'], 1, 'the bundled Yosys'],
    [['sim', 'top.json'], 1, "the simulator's `wasm` engine"],
    [['equiv', 'top.json', 'top.json'], 3, 'the bundled Yosys'],
  ])('%j says the cause, and its advice works', async (args, status, subject) => {
    const ending = await capped(args);
    expect(ending.status).toBe(status);
    expect(ending.text).toContain(`${subject} cannot get memory`);
    expect(ending.text).toMatch(/ulimit -v.*NODE_OPTIONS=--disable-wasm-trap-handler/s);
    expect(await capped(args, { NODE_OPTIONS: '--disable-wasm-trap-handler' })).toMatchObject({ status: 0 });
  });
});
