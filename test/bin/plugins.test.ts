import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { defineBackend, emit, RtlNetlist, uint } from '../../index.js';
import { folderWith } from '../frontends/support.js';
import { rtlc } from './command.js';

const m = new RtlNetlist('difference');
m.output('y', uint(8)).assign(m.input('a', uint(8)).sub(m.input('b', uint(8))));

const backend = (name, extension, body) =>
  `{ name: '${name}', extensions: ['${extension}'], emit(design) { ${body} } }`;
const path = folderWith({
  'm.json': emit(m, 'json').text,
  'both.ts': `import { defineBackend, definePass } from 'rtlc';
    export default [
      defineBackend({
        name: 'ports',
        extensions: ['.ports.v'],
        options: { gap: { description: 'what parts the names', default: ' ' } },
        emit: (design, { options }): string => design.top.ports.map(({ name }) => name).join(String(options.plugin?.gap)),
      }),
      definePass({
        name: 'wrong',
        description: 'turns subtractions into additions',
        run(netlist) {
          for (const signal of netlist.signals.filter(({ operator }) => operator?.op === 'sub'))
            netlist.replaceUses(signal, signal.operator.operands[0].add(signal.operator.operands[1]));
          return true;
        },
      }),
    ];`,
  'node_modules/@maker/hdl/package.json':
    '{ "name": "@maker/hdl", "type": "module", "exports": { "import": "./main.js" } }',
  'node_modules/@maker/hdl/main.js': `export default ${backend('named', '.named', 'return design.top.name;')};`,
  'broken.ts': 'export default {',
  'loud.ts': "\nthrow new Error('no licence');",
  'shapeless.ts': 'export default 5;',
  'half.ts': "export default { name: 'half', emit() {} };",
  'name.ts': `export default ${backend('vhdl', '.x', '')};`,
  'extension.ts': `export default ${backend('mine', '.v', '')};`,
  'pass.ts': "export default { name: 'flatten', description: '', run: () => false };",
  'late.ts': `export default [${backend('late', '.late', "\n\nthrow new Error('no ink');")}, ${backend('mute', '.mute', '')}];`,
});
const run = (...args) => rtlc(args, { cwd: path() });

test('plugins from a file and from a package are listed with their options', async () => {
  const { out } = await run('list', '--plugin', './both.ts', '--plugin', '@maker/hdl');
  expect(out).toMatch(
    /wrong +turns subtractions[\s\S]*ports +\.ports\.v\n +gap= +what parts the names\n +named +\.named\n$/,
  );
});

test('a back end is chosen by its extension, and gets its options or their defaults', async () => {
  await run('opt', 'm.json', '--plugin', 'both.ts', '-o', 'm.ports.v');
  expect(readFileSync(path('m.ports.v'), 'utf8')).toBe('y a b');
  expect((await run('opt', 'm.json', '--plugin', './both.ts', '--to', 'ports', '--plugin-option', 'gap=+')).out).toBe(
    'y+a+b',
  );
});

test('an option that is misspelt or of the wrong type is refused', () => {
  const options = { indent: { description: 'spaces', default: 2 } };
  const own = defineBackend({ name: 'own', extensions: [], options, emit: () => '' });
  expect(() => emit(m, own, { plugin: { indnet: 4 } })).toThrow(
    /no back end or pass of this run has an option `indnet`[\s\S]*`indent`/,
  );
  expect(() => emit(m, own, { plugin: { indent: 'wide' } })).toThrow('the option `indent` takes a number, not `wide`');
});

test('`--verify` catches a wrong pass and writes nothing', async () => {
  const ending = await run('opt', 'm.json', '--plugin', './both.ts', '--passes', 'wrong', '--verify', '-o', 'wrong.v');
  expect(ending).toMatchObject({ status: 1, out: '', err: expect.stringMatching(/^differ: `y` is /) });
  expect(existsSync(path('wrong.v'))).toBe(false);
});

test.each([
  ['./missing.ts', /there is no plugin `\.\/missing\.ts`/],
  ['absent', /there is no plugin `absent`/],
  ['./broken.ts', /the plugin `\.\/broken\.ts` cannot be loaded: .*\n.*broken\.ts:1:17/],
  ['./loud.ts', /the plugin `\.\/loud\.ts` cannot be loaded: no licence\n.*loud\.ts:2:7/],
  ['./shapeless.ts', /`\.\/shapeless\.ts` cannot be loaded: its default export must be a back end, a pass, or a list/],
  ['./half.ts', /`\.\/half\.ts` cannot be loaded: a back end needs/],
  ['./name.ts', /`\.\/name\.ts` cannot be loaded: there is already a back end `vhdl`/],
  ['./extension.ts', /`\.\/extension\.ts` cannot be loaded: the extension `\.v` belongs to the back end `verilog`/],
  ['./pass.ts', /`\.\/pass\.ts` cannot be loaded: there is already a pass `flatten`/],
])('the faulty plugin %s is named', async (plugin, message) => {
  expect(await run('opt', 'm.json', '--plugin', plugin)).toMatchObject({
    status: 1,
    out: '',
    err: expect.stringMatching(message),
  });
});

test.each([
  ['late', /the plugin `\.\/late\.ts` failed in `late`: no ink\n.*late\.ts:3:7/],
  ['mute', /the back end `mute` must return a string/],
])('the back end %s, which fails as it runs, is named', async (name, message) => {
  expect(await run('opt', 'm.json', '--plugin', './late.ts', '--to', name)).toMatchObject({
    status: 1,
    err: expect.stringMatching(message),
  });
});

test('the help of every subcommand has an example', async () => {
  const names = [...(await run('--help')).out.split('Commands:')[1].matchAll(/^ {2}(?!help)(\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(names).toContain('equiv');
  for (const name of names) expect((await run(name, '--help')).out).toMatch(new RegExp(`Examples?:\\n +rtlc ${name}`));
});
