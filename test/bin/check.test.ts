import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { readers } from '../frontends/support.js';
import { rtlc } from './command.js';

const cwd = mkdtempSync(join(tmpdir(), 'rtlc-check-'));
afterAll(() => rmSync(cwd, { recursive: true }));

writeFileSync(
  join(cwd, 'spare.ts'),
  `import { RtlNetlist } from 'rtlc';
const m = new RtlNetlist('spare');
m.input('a');
console.log('noise');
export default m;
`,
);
writeFileSync(
  join(cwd, 'cross.v'),
  `module cross_over(input a, b, rst, d, input [3:0] n,
  input spare,
  output reg seen, output safe, output reg held, output low);
  reg sent;
  reg [1:0] sync;
  always @(posedge a) sent <= d;
  always @(posedge b) seen <= sent;
  always @(posedge b) if (rst) sync <= 0; else sync <= {sync[0], sent};
  assign safe = sync[1];
  always @* if (rst) held = d;
  assign low = n > 20;
  reg idle;
  always @(posedge a) idle <= ~d;
endmodule
`,
);

const run = (line) => rtlc(line.split(' '), { cwd });
const parsed = (out) =>
  out
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe.concurrent('rtlc check', () => {
  test('warns on standard error, without colour in a pipe', async () => {
    const { status, out, err } = await run('check spare.ts');
    expect([status, out]).toEqual([0, '']);
    expect(err).toContain('warning[unused-input]: the input `a` of `spare` is never read\n --> spare.ts:3:3');
    expect(err).not.toContain('\x1b');
  });

  test('prints JSON, and nothing else, on standard output', async () => {
    const { status, out, err } = await run('check spare.ts --allow unused --deny unused-input --message-format json');
    expect([status, err]).toEqual([1, 'noise\n']);
    expect(parsed(out)).toMatchObject([
      { level: 'error', code: 'unused-input', spans: [{ file: 'spare.ts', line: 3 }] },
    ]);
  });

  test.each(readers)('only warns of an imported design, at its own lines, read by %s', async (reader) => {
    const { status, out } = await run(`check cross.v --reader ${reader} --warn unused --message-format json`);
    expect(status).toBe(0);
    expect(parsed(out).map(({ code, spans }) => `${code} ${spans[0].file}:${spans[0].line}`)).toEqual([
      'clock-crossing cross.v:3',
      'latch cross.v:3',
      'unused-input cross.v:2',
      'unused-signal cross.v:12',
      'constant-comparison cross.v:11',
    ]);
  });

  test('leaves unused signals of an imported design alone unless asked', async () => {
    expect((await run('check cross.v')).err).not.toContain('unused-signal');
  });

  test.each([
    ['check spare.ts --deny unused-inptu', 'unused-input'],
    ['explain clock-crosing', 'clock-crossing'],
    ['opt spare.ts --passes simplfy', 'simplify'],
    ['opt spare.ts --to vhld', 'vhdl'],
  ])('%s gets a suggestion', async (line, meant) => {
    expect(await run(line)).toMatchObject({ status: 2, err: expect.stringContaining(`did you mean \`${meant}\`?`) });
  });

  test.each([
    ['explain', /missing-reset +allow +A register has no reset/],
    ['explain latch', /^latch \(deny by default\)[\s\S]*m\.if\([\s\S]*nopVal/],
    ['explain unused', /is a group:\n +unused-signal/],
    ['explain implicit-net', /^implicit-net \(warn by default\)/],
    ['explain synthesis-mismatch', /^synthesis-mismatch \(warn by default\)/],
    ['explain elaboration-warning', /^elaboration-warning \(warn by default\)/],
    ['explain fallback-reader', /^fallback-reader \(warn by default\)/],
    ['explain --help', /Examples:\n {2}rtlc explain/],
    ['check --help', /Examples:\n {2}rtlc check/],
  ])('%s', async (line, text) => {
    expect(await run(line)).toMatchObject({ status: 0, out: expect.stringMatching(text) });
  });
});
