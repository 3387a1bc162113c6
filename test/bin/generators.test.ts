import { describe, expect, test } from 'vitest';
import { folderWith } from '../frontends/support.js';
import { rtlc } from './command.js';

const files = {
  'node_modules/rtlc/package.json': '{ "name": "rtlc", "main": "index.js" }',
  'node_modules/rtlc/index.js': 'throw new Error("this is not the running copy");',
  'parts.ts': `import { RtlNetlist } from 'rtlc';
export enum Width { Bit = 1 }
export const start = (name: string): RtlNetlist => new RtlNetlist(name);`,
  'arbiter.ts': `import { type RtlSignal, uint } from 'rtlc';
import { start, Width } from './parts.js';
interface Parameters { name: string }
export default async ({ name }: Parameters) => {
  const m = start(name);
  console.log('building');
  process.stdout.write('still building\\n');
  const request = m.input('request');
  const grant = m.output('grant', uint(Width.Bit));
  const one: number = 1 as number; m.if(request as RtlSignal<1>, () => grant.assign(one));
  setInterval(() => {}, 1000);
  return m;
};`,
};

describe.concurrent.each(['module', 'commonjs'])('in a package of type %s', (type) => {
  const inPackage = (more: Record<string, string>) =>
    folderWith({ 'package.json': JSON.stringify({ type }), ...more })();

  test('lines and columns are true, and what is printed stays out of the HDL', async () => {
    const cwd = inPackage(files);
    const { status, err } = await rtlc(['opt', 'arbiter.ts', '-P', 'name=arbiter'], { cwd });
    expect(status).toBe(1);
    expect(err).toContain(
      'building\nstill building\nerror[latch]: `grant` keeps its old value when `request` is 0\n  --> arbiter.ts:10:38\n',
    );
    const allowed = await rtlc(['opt', 'arbiter.ts', '-P', 'name=arbiter', '--allow', 'latch'], { cwd });
    expect(allowed.status).toBe(0);
    expect(allowed.out).toMatch(/^module arbiter \(/);
  });

  test('an upper-case extension works, with true lines and with imports', async () => {
    const cwd = inPackage({ ...files, 'ARBITER.TS': files['arbiter.ts'] });
    const { err } = await rtlc(['opt', 'ARBITER.TS', '-P', 'name=arbiter'], { cwd });
    expect(err).toContain('`request` is 0\n  --> ARBITER.TS:10:38\n');
  });

  const faults = [
    ['SYNTAX.TS', 'type A = 1;\nconst é = ;', '2:11', 'Unexpected ";"'],
    [
      'thrown.ts',
      'const é: number = 1;\nexport default () => { throw new RangeError("too wide"); };',
      '2:30',
      'RangeError: too wide',
    ],
    ['syntax.ts', 'type A = 1;\nconst é = ;', '2:11', 'Unexpected ";"'],
    ['syntax.js', 'let a = 1;\nlet a = 2;', '2:5', 'has already been declared'],
    ['lost.ts', 'type A = 1;\nimport top from "./absent.js";\nexport default top;', '2:20', 'Cannot find module'],
    [
      'late.ts',
      'export default () => new Promise(() =>\n  setTimeout(() => { throw new Error("late"); }));',
      '2:28',
      'late',
    ],
    ['exits.ts', 'type A = 1;\nprocess.exit(0);', '2:9', 'called `process.exit`'],
  ];
  // The first few come about differently in the two kinds of package.
  test.for(type === 'module' ? faults : faults.slice(0, 5))(
    '%s is a diagnostic with its place',
    async ([name, text, place, message]) => {
      const { status, out, err } = await rtlc(['opt', name], { cwd: inPackage({ [name]: text }) });
      expect([status, out]).toEqual([1, '']);
      expect(err.split('\n').slice(0, 2)).toEqual([expect.stringContaining(message), ` --> ${name}:${place}`]);
      expect(err).not.toMatch(/^\s+at /m);
    },
  );
});

test.concurrent.for([
  ['export const top = 1;', 'there is no default export'],
  ['export default () => {};', 'the generator returned nothing'],
  ['export default () => new Promise(() => {});', 'waits for something that never happens'],
  ['throw 42;', '`top.mjs` threw 42'],
])('%s', async ([text, message]) => {
  const { status, err } = await rtlc(['opt', 'top.mjs'], { cwd: folderWith({ 'top.mjs': text })() });
  expect(status).toBe(1);
  expect(err).toContain(message);
});

test.concurrent.for([
  ['TOP.JS', "module.exports = new (require('rtlc').RtlNetlist)('TOP');"],
  ['TOP.Mjs', "import { RtlNetlist } from 'rtlc'; export default new RtlNetlist(import.meta.url.slice(-7, -4));"],
])('%s is a generator', async ([name, text]) => {
  expect((await rtlc(['opt', name], { cwd: folderWith({ [name]: text })() })).out).toMatch(/^module TOP/);
});

test.concurrent.for([
  ["m.input('a', uint(2 ** 40));", 'a width of 1099511627776 bits is over the limit of 1048576'],
  ["replicate(m.input('a'), 2 ** 40);", 'a width of 1099511627776 bits is over the limit of 1048576'],
  ["m.memory('ram', uint(8), 2 ** 40);", 'the memory `ram` has 1099511627776 words of 8 bits, which is over the limit'],
  ["const a = m.input('a'); const nest = () => m.if(a, nest); nest();", 'statements nest deeper than 256 levels'],
])('past a limit: %s', async ([line, message]) => {
  const text = `import { RtlNetlist, replicate, uint } from 'rtlc';\nconst m = new RtlNetlist('m');\n${line}`;
  const { status, err } = await rtlc(['opt', 'top.mjs'], { cwd: folderWith({ 'top.mjs': text })() });
  expect(status).toBe(1);
  expect(err).toContain(`error[limit]: ${message}\n --> top.mjs:3:`);
});

test('`-P` gives numbers, booleans and strings', async () => {
  const text =
    "module.exports = (given) => { console.log({ ...given }); return new (require('rtlc').RtlNetlist)('m'); };";
  const values = ['a=-1_000', 'b=2.5', 'c=true', 'd=x=1', 'e="7"', 'f=0xffffffffffffffff'].flatMap((each) => [
    '-P',
    each,
  ]);
  const { err } = await rtlc(['opt', 'top.cjs', ...values], { cwd: folderWith({ 'top.cjs': text })() });
  expect(err.replace(/\s+/g, ' ')).toBe("{ a: -1000, b: 2.5, c: true, d: 'x=1', e: '7', f: 18446744073709551615n } ");
});
