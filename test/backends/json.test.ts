import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { backendForFile } from '../../backends/emit.js';
import { writeJson } from '../../backends/json/json.js';
import { emit, optimize, RtlNetlist, uint } from '../../index.js';
import { designOf } from '../../ir/design/design.js';
import { readers, readText, readValid } from '../frontends/support.js';
import { mesh, randomStatements } from '../passes/random-statements.js';
import { design } from '../support/designs.js';
import { refusalOf } from '../support/errors.js';
import { randomExpressions } from '../support/random-expressions.js';

const options = { capLints: 'allow' } as const;
const textOf = (netlist) => writeJson(designOf(netlist));
const reread = (netlist) => readText('design.json', textOf(netlist));

/** What the IR holds, found without the writer: every field of every object, with signals as their positions. */
function contentsOf(top) {
  return designOf(top).modules.map((netlist) => {
    const { name, doc, attributes, location, imported, signals, memories, cells, statements } = netlist;
    const declared = signals.map(({ type, hidden, operator, declaration }) => ({
      type,
      hidden,
      operator,
      declaration,
    }));
    const plain = (value) => {
      if (typeof value !== 'object' || value === null) return value;
      if (value instanceof RtlNetlist) return value.name;
      if (value.declaration && 'id' in value)
        return value.constant ? [value.type, value.constant] : value.netlist.signals.indexOf(value);
      if (value instanceof Map || Array.isArray(value)) return Array.from(value, plain);
      const fields = Object.entries(value.toJSON?.() ?? value).filter(([key]) => key !== 'ports');
      return Object.fromEntries(fields.map(([key, field]) => [key, plain(field)]));
    };
    return plain({ name, doc, attributes, location, imported, declared, memories, cells, statements });
  });
}

async function expectStable(netlist) {
  const optimised = optimize(netlist, options);
  for (const each of [netlist, optimised]) expect(contentsOf(await reread(each))).toEqual(contentsOf(each));
  const { text } = emit(netlist, 'json', options);
  const again = await readText('design.json', text);
  expect(emit(again, 'json', options).text).toBe(text);
  expect(emit(again, 'verilog', options).text).toBe(emit(netlist, 'verilog', options).text);
}

test('random designs lose nothing, and a second optimisation changes nothing', async () => {
  for (let seed = 0; seed < 10; seed++) {
    for (const netlist of [randomStatements(seed), mesh(seed), randomExpressions(seed, [1, 3, 8, 33])])
      await expectStable(netlist);
  }
});

test.each(readers)('so it is with imported designs, read by %s', async (reader) => {
  const path = fileURLToPath(new URL('../frontends/fixtures/behaviour.v', import.meta.url));
  const tops = [...readFileSync(path, 'utf8').matchAll(/^module (\w+)/gm)].map(([, name]) => name);
  expect(tops.length).toBeGreaterThan(5);
  for (const top of tops) await expectStable(await readValid(path, { top, reader }));
});

test('names that clash or look like ids, odd text and empty vectors survive', async () => {
  const child = (value) => design('twin', (m) => ({ y: m.input('__proto__', uint(2)).add(value) }));
  const top = design('twin', (m) => {
    const a = m.input('#1', uint(2), { doc: '', attributes: { '': -0, 'a"\\\n\ud800': '\0' } });
    const nothing = m.sig('a_next', uint(0), { defVal: 0 });
    const register = m.sig('a', uint(2), { clk: m.input('clk') });
    register.assign(a.not());
    for (const value of [1, 2]) {
      m.instance(`u${value}`, child(value), { ['__proto__']: register, y: m.output(`y${value}`, uint(2)) });
    }
    return { nothing };
  });
  await expectStable(top);
  expect(Object.is((await reread(top)).ports[0].attributes.get(''), -0)).toBe(true);
});

test('an attribute that JSON cannot hold is an error', () => {
  const top = design('m', (m) => ({ y: m.input('a', uint(1), { attributes: { delay: Number.NaN } }) }));
  expect(refusalOf(() => emit(top, 'json'))).toContain('the attribute `delay`');
});

test('a deep expression is a flat table', async () => {
  const top = design('deep', (m) => {
    const a = m.input('a', uint(8));
    let y = a;
    for (let depth = 0; depth < 25_000; depth++) y = y.add(a).not();
    return { y };
  });
  expect((await reread(top)).signals.length).toBe(50_002);
});

test('a ROM takes little more than its digits, and one word is on one line', async () => {
  const romWith = (last) =>
    design('rom', (m) => {
      const init = Array.from({ length: 2 ** 16 }, (_, address) => (address === 1000 ? last : address * 65_521));
      return { y: m.memory('words', uint(32), 2 ** 16, { init }).read(m.input('a', uint(16))) };
    });
  const roms = [1, 2].map(romWith);
  const [first, second] = roms.map((rom) => textOf(rom).split('\n'));
  expect(first.join('\n').length).toBeLessThan(2 ** 16 * 14);
  expect(first.filter((line, at) => line !== second[at])).toHaveLength(1);
  expect((await reread(roms[0])).memories[0].init).toEqual(roms[0].memories[0].init);
});

test('the longer extension picks the back end', () => {
  expect(['a.json', 'a.yosys.json'].map((path) => backendForFile(path).name)).toEqual(['json', 'yosys-json']);
});
