import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import counter from '../../examples/counter.js';
import { emit, RtlNetlist, uint } from '../../index.js';
import { folderWith } from '../frontends/support.js';
import { rtlcPath } from './command.js';

/** A design with long names, so that all its outputs are large, and with a warning for an unused input. */
function wide(ports: number, step: number): string {
  const m = new RtlNetlist('wide');
  m.input('unused');
  for (let at = 0; at < ports; at++) {
    m.output(`${'y'.repeat(200)}${at}`, uint(8)).assign(m.input(`${'a'.repeat(200)}${at}`, uint(8)).add(step));
  }
  return emit(m, 'json', { optimize: false }).text;
}

const files = {
  'm.json': wide(8, 1),
  'other.json': wide(8, 2),
  'large.json': wide(500, 1),
  'counter.json': emit(counter(), 'json').text,
  // With `ulimit -f 1`, a block is 512 bytes. So this file has room for two more.
  'nearly-full': '.'.repeat(510),
  old: 'old',
};

interface Ending {
  readonly status: number;
  readonly out: string;
  readonly err: string;
  readonly path: (name?: string) => string;
}

/** Runs a script in a new folder. The status is that of `rtlc`, wherever in a pipeline it is. */
function shell(script: string): Promise<Ending> {
  const path = folderWith(files);
  const env = { ...process.env, NODE: process.execPath, RTLC: rtlcPath };
  const whole = `set -o pipefail; rtlc() { "$NODE" "$RTLC" "$@"; }; ${script}`;
  return new Promise((resolve) => {
    execFile('bash', ['--posix', '-c', whole], { cwd: path(), env, maxBuffer: 2 ** 26 }, (error, out, err) =>
      resolve({ status: error ? Number(error.code) : 0, out, err, path }),
    );
  });
}

const commands = [
  '--help',
  '--version',
  'help sim',
  'opt --help',
  'list',
  'explain',
  'explain latch',
  'opt m.json',
  'check m.json --message-format json',
  'sim m.json',
  'sim m.json --format wave',
  'sim m.json --vcd -',
  'equiv m.json other.json',
];

describe.concurrent.skipIf(!existsSync('/dev/full'))('a write that fails', () => {
  describe.each([
    ['rtlc % >/dev/full', 'no space left on device'],
    ['ulimit -f 1; rtlc % >>nearly-full', 'file too large'],
    ['rtlc % 1<old', 'bad file descriptor'],
  ])('%s', (script, cause) => {
    test.each(commands)('%s', async (command) => {
      const { status, err } = await shell(script.replace('%', command));
      expect(status).toBe(1);
      expect(err.split(`cannot write the output: ${cause}`)).toHaveLength(2);
    });
  });

  test.each(['rtlc list 1<.', ': | rtlc list 1<&0', ': | rtlc --version 1<&0'])('%s', async (script) => {
    expect(await shell(script)).toMatchObject({ status: 1, err: expect.stringContaining('bad file descriptor') });
  });

  test.each([
    'opt m.json -o',
    'sim m.json --vcd',
    'sim counter.json --cycles 100000 --vcd',
    'sim counter.json --cycles 10000 --engine interpreter --vcd',
    'equiv m.json other.json --counterexample',
  ])('%s FILE leaves the old file and nothing else', async (command) => {
    const { status, err, path } = await shell(`ulimit -f 1; rtlc ${command} old`);
    expect([status, readFileSync(path('old'), 'utf8')]).toEqual([1, 'old']);
    expect(err).toContain('error[output]: cannot write `old`: file too large');
    expect(readdirSync(path()).sort()).toEqual(Object.keys(files).sort());
    expect(await shell(`rtlc ${command} /dev/full`)).toMatchObject({
      status: 1,
      err: expect.stringContaining('cannot write `/dev/full`: no space left on device'),
    });
  });

  test('--split leaves no part of a file', async () => {
    const { status, err, path } = await shell('ulimit -f 1; rtlc opt m.json --split -o parts');
    expect([status, readdirSync(path('parts'))]).toEqual([1, []]);
    expect(err).toContain('cannot write `parts/wide.v`: file too large');
  });

  test.each(['--dump-after simplify', '--stats'])('%s fails the run if standard error loses it', async (flag) => {
    expect((await shell(`rtlc opt m.json ${flag} 2>/dev/full`)).status).toBe(1);
    expect((await shell(`ulimit -f 1; rtlc opt m.json ${flag} 2>>nearly-full`)).status).toBe(1);
  });
});

describe.concurrent.skipIf(!existsSync('/dev/full'))('no failure:', () => {
  test.each([
    'rtlc opt m.json 2>/dev/full',
    'rtlc opt counter.json -o out.v >/dev/full',
    'rtlc check counter.json --message-format json >/dev/full',
    'rtlc list 1<>/dev/null',
    'rtlc opt large.json --dump-after simplify 2>&1 | head -c 1',
  ])('%s', async (script) => {
    expect(await shell(script)).toMatchObject({ status: 0, err: '' });
  });

  test.each(['--help', 'explain', 'opt large.json --allow unused', 'check m.json --message-format json'])(
    'a reader of `%s` that has gone',
    async (command) => {
      expect(await shell(`rtlc ${command} | true`)).toMatchObject({ status: 0, err: '' });
    },
  );

  test.each(['opt large.json --dump-after simplify', 'sim large.json --cycles 200 --format table'])(
    'a slow reader of `%s` on a non-blocking pipe',
    async (command) => {
      // Node makes a pipe non-blocking when it opens it, and restores it only at a normal exit.
      const unblock = `("$NODE" -e 'process.stdout; process.kill(process.pid, 9)'; :) 2>/dev/null`;
      const { status, path } = await shell(
        `rtlc ${command} >wanted 2>wanted-log; { { ${unblock}; rtlc ${command} 2>&3; } | { sleep 1; cat >got; }; } 3>&1 | { sleep 2; cat >got-log; }`,
      );
      const text = (name: string): string => readFileSync(path(name), 'utf8');
      expect(status).toBe(0);
      expect(text('wanted').length).toBeGreaterThan(2 ** 17);
      expect([text('got') === text('wanted'), text('got-log') === text('wanted-log')]).toEqual([true, true]);
    },
  );
});
