import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import counter from '../../examples/counter.js';
import { emit, enumeration, RtlNetlist, sint, uint } from '../../index.js';
import { folderWith } from '../frontends/support.js';
import { rtlc } from './command.js';

const json = (m: RtlNetlist): string => emit(m, 'json', { optimize: false }).text;

/** Has a port for each way in which a value is printed. */
function assorted(): RtlNetlist {
  const m = new RtlNetlist('assorted');
  const Mode = enumeration('Mode', ['idle', 'hold on', 'a,b']);
  m.output('echo', Mode).assign(m.input('mode', Mode));
  m.output('minus', sint(40)).assign(m.input('s', sint(40)).neg());
  m.output('wide; out', uint(70)).assign(m.input('time', uint(70)));
  m.output('part', uint(4)).assign(m.input('data in', uint(4)));
  const count = m.sig('count', uint(8), { clk: m.input('clk'), defVal: 5 });
  count.assign(count.add(1));
  m.output('cycle', uint(8)).assign(count);
  m.inout('pad', uint(2));
  return m;
}

const assortedRows = 'mode,s,time,data in,pad\nidle,-5,0x200000000000000001,0b1x,z\nhold on,7,x,x,2\n"a,b",,3,9,0b1z\n';

describe.concurrent('the table that `rtlc sim` prints gives the same table as a stimulus', () => {
  test.each([
    ['all kinds of values', assorted(), assortedRows, '--engine interpreter', ''],
    ['two-state values', assorted(), assortedRows, '--engine wasm', ''],
    ['a row for the end', counter(), 'en\n0\n1\n', '--engine wasm', '--cycles 1000'],
    ['only the end', counter(), undefined, '--engine wasm', '--cycles 77'],
    ['the end after one cycle', assorted(), undefined, '--engine interpreter', '--cycles 1'],
    ['columns that widen', counter({ width: 16 }), 'en\n1\n', '--format table', '--cycles 12000'],
    ['a clock with a column', counter(), 'clk,en\n0,1\n1,\n0,\n1,\n', '--engine wasm', ''],
  ])('%s', async (_, design, rows, shared, first) => {
    const cwd = folderWith({ 'm.json': json(design) })();
    const sim = (flags: string, input?: string): ReturnType<typeof rtlc> =>
      rtlc(`sim m.json ${input ? '--stimulus -' : ''} ${shared} ${flags}`.trim().split(/ +/), { cwd, input });
    const printed = await sim(first, rows);
    expect(printed.status).toBe(0);
    expect(await sim('', printed.out)).toEqual(printed);
  });

  test('and its outputs are checked, in the cycle that the row names', async () => {
    const cwd = folderWith({ 'm.json': json(counter()) })();
    const input = 'cycle  en   q\n    0   1   0\n  100   1  99\n';
    expect(await rtlc(['sim', 'm.json', '--stimulus', '-'], { cwd, input })).toMatchObject({
      status: 1,
      err: expect.stringContaining('row 3, cycle 100: `q` is 100, but 99 was expected'),
    });
  });
});

/** The output tells every input from the others, since each has a width and a weight of its own. */
function weighted(names: readonly string[], offset: number): string {
  const m = new RtlNetlist('weighted');
  const terms = names.map((name, at) =>
    m
      .input(name, uint(at + 2))
      .resize(32)
      .mul(2 * at + 1),
  );
  const sum = terms.reduce((left, right) => left.add(right));
  m.output('-y', uint(32)).assign(offset ? sum.mul(offset) : sum);
  return json(m);
}

describe.concurrent('a counterexample', () => {
  test.each([
    [['=1+1', '+a', '@SUM(A1)', 'a-b'], `"'=1+1","'+a","'@SUM(A1)","a-b"`],
    [['=a', "'=a", "''=a"], `"'''=a","'=a","''=a"`],
    [['a;=1', 'b, +1', '＝c'], `"a;'=1","b,' +1","'＝c"`],
    [['\t=a', '\r=a', 'a\n=b', ' =a '], String.raw`"\u0009=a","\u000d=a","a\u000a=b","\u0020=a\u0020"`],
    [['cycle', 'time', 'a', 'A', 'q[1:0]'], 'cycle,time,a,A,"q[1:0]"'],
  ])('for the ports %j has no formula, and replays', async (names, header) => {
    const path = folderWith({ 'a.json': weighted(names, 0), 'b.json': weighted(names, 3) });
    const run = (command: string): ReturnType<typeof rtlc> => rtlc(command.split(' '), { cwd: path() });
    await run('equiv a.json b.json --counterexample c.csv');
    expect(readFileSync(path('c.csv'), 'utf8').split('\n')[0]).toBe(`${header},"'-y"`);
    expect(await run('sim a.json --stimulus c.csv')).toMatchObject({ status: 0, err: '' });
    expect((await run('sim b.json --stimulus c.csv')).err).toContain('error[mismatch]');
  });

  test('with the names as they are replays too', async () => {
    const cwd = folderWith({ 'a.json': weighted(['=a', "'=a", 'b\nc'], 0) })();
    const input = `"=a","'=a","b\nc","-y"\n0x1,0x2,0x3,0x16\n`;
    expect(await rtlc(['sim', 'a.json', '--stimulus', '-'], { cwd, input })).toMatchObject({ status: 0, err: '' });
  });

  test('replays with the verdict above it', async () => {
    const cwd = folderWith({ 'a.json': weighted(['a'], 0), 'b.json': weighted(['a'], 3) })();
    const { out: input } = await rtlc(['equiv', 'a.json', 'b.json'], { cwd });
    expect((await rtlc(['sim', 'b.json', '--stimulus', '-'], { cwd, input })).err).toMatch(/^error\[mismatch\]/);
  });
});
