import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { emit, mux, RtlNetlist, sint, uint } from '../../index.js';
import { alu, fifo } from '../../lib/index.js';
import { folderWith } from '../frontends/support.js';
import { rtlc } from './command.js';

const json = (m) => emit(m, 'json', { optimize: false }).text;
const example = (name) => fileURLToPath(new URL(`../../examples/${name}.ts`, import.meta.url));

function delayed(value, edge = 'rising') {
  const m = new RtlNetlist('delayed');
  const r = m.sig('r', uint(32), { clk: m.input('clk'), edge, defVal: 0 });
  r.assign(value(m.input('a', uint(32)), m.input('b', uint(32))));
  m.output('q', uint(32)).assign(r);
  return json(m);
}

function signs(value) {
  const m = new RtlNetlist('signs');
  m.output('y', sint(1)).assign(value(m.input('a', sint(1))));
  return json(m);
}

const path = folderWith({
  'alu.json': json(alu({ width: 4 })),
  'same.json': signs((a) => a),
  'zero.json': signs(() => 0),
  'plain.json': delayed((a) => a),
  'roundabout.json': delayed((a, b) => a.xor(b).xor(b)),
  'trap.json': delayed((a) => mux(a.eq(0xdeadbeef), 0, a)),
  'falling.json': delayed((a) => a, 'falling'),
  'product.json': delayed((a, b) => a.mul(b.add(1))),
  'expanded.json': delayed((a, b) => a.mul(b).add(a)),
  'fifo.json': json(fifo({ shape: uint(8), depth: 16 })),
});
const run = (...args) => rtlc(args, { cwd: path() });

test('equal designs are proved', async () => {
  expect(await run('equiv', 'plain.json', 'roundabout.json')).toMatchObject({
    status: 0,
    out: expect.stringMatching(/^proved: /),
  });
});

test.each(['trap', 'falling'])(
  '`rtlc sim` replays the counterexample for %s: it passes on one design and fails on the other',
  async (name) => {
    const ending = await run('equiv', 'plain.json', `${name}.json`, '--counterexample', `${name}.csv`);
    expect(ending).toMatchObject({ status: 1, out: expect.stringMatching(/^differ: `q` is .*\n$/) });
    expect((await run('sim', 'plain.json', '--stimulus', `${name}.csv`)).status).toBe(0);
    const replayed = await run('sim', `${name}.json`, '--stimulus', `${name}.csv`);
    expect(replayed).toMatchObject({ status: 1, err: expect.stringContaining('error[mismatch]') });
  },
);

test('without a file, the counterexample follows the verdict', async () => {
  expect((await run('equiv', 'plain.json', 'trap.json')).out).toMatch(/^differ: .*\na,b,q\n0xdeadbeef,/);
});

test('a proof that runs out of time ends with 3', async () => {
  const ending = await run('equiv', 'product.json', 'expanded.json', '--time-limit', '1');
  expect(ending).toMatchObject({
    status: 3,
    out: expect.stringMatching(/^not decided: the time limit of 1 s ran out/),
  });
  expect((await run('equiv', 'product.json', 'expanded.json', '--time-limit', 'soon')).status).toBe(2);
});

test.each([example('uart'), example('ws2812'), 'fifo.json', 'alu.json'])(
  '`opt --verify` proves design %#',
  async (input) => {
    const ending = await run('opt', input, '--verify');
    expect(ending).toMatchObject({
      status: 0,
      out: expect.stringContaining('endmodule'),
      err: expect.stringMatching(/^proved: /),
    });
  },
);

test('`opt --verify` writes its output when it cannot decide, and says so', async () => {
  const ending = await run('opt', 'roundabout.json', '--verify', '--time-limit', '0.001', '-o', 'open.v');
  expect(ending).toMatchObject({ status: 3, err: expect.stringMatching(/^not decided: /m) });
  expect(readFileSync(path('open.v'), 'utf8')).toContain('endmodule');
});

test('a counterexample on signed ports of one bit can be replayed', async () => {
  await run('equiv', 'same.json', 'zero.json', '--counterexample', 'signs.csv');
  expect((await run('sim', 'same.json', '--stimulus', 'signs.csv')).status).toBe(0);
  expect((await run('sim', 'zero.json', '--stimulus', 'signs.csv')).err).toContain('`y` is 0, but -1 was expected');
});

test('`--counterexample -` is standard output', async () => {
  expect((await run('equiv', 'same.json', 'zero.json', '--counterexample', '-')).out).toMatch(/^differ: .*\na,y\n/);
});

test.each(['--time-limit 5', '--counterexample c.csv', '--split --to dot -o parts'])(
  '`opt %s` would do nothing, and is refused',
  async (flags) => {
    expect((await run('opt', 'same.json', ...flags.split(' '))).status).toBe(2);
  },
);
