/** Installs the package as a user would, from a tarball and from git, and then uses it. */
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { folderWith } from './frontends/support.js';

const root = fileURLToPath(new URL('..', import.meta.url));
// npm tells its scripts which project they belong to, and the consumer is another.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_(local_)?prefix)/i.test(name)),
);
const run = (cwd, program, ...args) => promisify(execFile)(program, args, { cwd, env });
const install = (cwd, source) => run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);

/** A copy of the sources, since packing builds, and other tests are running the build in `dist/`. */
function sources() {
  const copy = folderWith()();
  cpSync(root, copy, {
    recursive: true,
    filter: (path) => !/^(\.git|node_modules|dist|out)$/.test(relative(root, path)),
  });
  return copy;
}

const consumer = (type) =>
  folderWith({
    'package.json': JSON.stringify({ name: 'consumer', type }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { module: 'nodenext', target: 'es2023', strict: true, noEmit: true, types: [] },
    }),
    'not.v': 'module inverter(input a, output y); assign y = ~a; endmodule',
    'queue.ts': `import { type RtlNetlist, uint } from 'rtlc';
      import { fifo } from 'rtlc/lib';
      export default (): RtlNetlist => fifo({ shape: uint(8), depth: 4 });
      // @ts-expect-error A width is a number.
      export const wrong = () => uint('8');`,
    'plugin.ts': `import { defineBackend } from 'rtlc';
      export type * as kit from 'rtlc/testing';
      export default defineBackend({ name: 'title', extensions: ['.title'], emit: (design) => design.top.name });`,
    'page.js': `import { emit, readVerilog, Simulator } from 'rtlc';
      import { upCounter } from 'rtlc/lib';
      const sim = new Simulator(upCounter({ width: 4 }));
      sim.tick(3);
      globalThis.result = [sim.cycle, emit(readVerilog('module m(input a, output y); assign y = ~a; endmodule'), 'vhdl').text];`,
  });

async function fromTarball(folder) {
  const copy = sources();
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));
  await run(copy, 'npm', 'pack');
  await install(
    folder,
    join(
      copy,
      readdirSync(copy).find((name) => name.endsWith('.tgz')),
    ),
  );
}

async function fromGit(folder) {
  const copy = sources();
  await run(copy, 'git', 'init');
  await run(copy, 'git', 'add', '.');
  await run(
    copy,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'Sources',
  );
  await install(folder, `git+${pathToFileURL(copy)}`);
}

describe.each([
  ['a tarball', 'module', fromTarball],
  ['a git URL', 'commonjs', fromGit],
])('installed from %s into a package of type %s', (_, type, installInto) => {
  const path = consumer(type);
  const rtlc = (...args) => run(path(), path('node_modules/.bin/rtlc'), ...args);
  beforeAll(() => installInto(path()), 600_000);

  test('it converts Verilog', async () => {
    expect((await rtlc('opt', 'not.v', '--to', 'vhdl')).stdout).toContain('y <= not a;');
  });

  test('it builds a generator and loads a plugin', async () => {
    expect((await rtlc('opt', 'queue.ts')).stdout).toContain('module fifo (');
    expect((await rtlc('opt', 'queue.ts', '--plugin', './plugin.ts', '--to', 'title')).stdout).toBe('fifo');
  });

  test('a program can load it', async () => {
    const rtlc = type === 'module' ? "(await import('rtlc'))" : "require('rtlc')";
    const program = `${rtlc}.loadPlugins('./plugin.ts').then(({ backends }) => console.log(backends[0].name))`;
    expect((await run(path(), process.execPath, `--input-type=${type}`, '--eval', program)).stdout).toBe('title\n');
  });

  test('its declarations type-check without those of Node', async () => {
    const checked = await run(path(), join(root, 'node_modules/.bin/tsc')).catch((error) => error);
    expect(checked.stdout).toBe('');
    expect(checked).not.toBeInstanceOf(Error);
  });

  test('its core is bundled for a browser, and runs with nothing of Node', async () => {
    const { outputFiles } = await build({
      entryPoints: [path('page.js')],
      bundle: true,
      platform: 'browser',
      write: false,
      logLevel: 'silent',
    });
    expect(outputFiles[0].text).not.toMatch(/["']node:/);
    const page = { TextEncoder, TextDecoder };
    runInNewContext(outputFiles[0].text, page);
    expect([...page.result]).toEqual([3, expect.stringContaining('y <= not a;')]);
  });

  test('without the optional Yosys, only `--reader yosys` and proofs fail, and they say what to install', async () => {
    rmSync(path('node_modules/@yowasp'), { recursive: true });
    expect((await rtlc('opt', 'queue.ts')).stdout).toContain('endmodule');
    expect((await rtlc('opt', 'not.v')).stdout).toContain('assign y = !a;');
    for (const args of [
      ['opt', 'not.v', '--reader', 'yosys'],
      ['equiv', 'queue.ts', 'queue.ts'],
    ]) {
      await expect(rtlc(...args)).rejects.toMatchObject({
        code: 1,
        stderr: expect.stringContaining('npm install @yowasp/yosys'),
      });
    }
  });
});
