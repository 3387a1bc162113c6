import { describe, expect, test } from 'vitest';
import { emit, optimize, type RtlNetlist, uint } from '../../index.js';
import { type AttributeValue, isKept } from '../../ir/core/declaration.js';
import { designOf } from '../../ir/design/design.js';
import { readText } from '../frontends/support.js';
import { expectAgreement, randomVectors } from '../support/differential.js';
import { build } from './build.js';
import { allowAll } from './support.js';

type Attributes = Record<string, AttributeValue>;

const marks: readonly Attributes[] = [
  { keep: true },
  { KEEP: 'TRUE' },
  { dont_touch: 'yes' },
  { Mark_Debug: 'true' },
  { preserve: 1 },
  { NOPRUNE: true },
  { syn_keep: '1' },
  { syn_preserve: 'True' },
  { keep_hierarchy: 'yes' },
];
const noMarks: readonly Attributes[] = [{ keep: false }, { DONT_TOUCH: 'FALSE' }, { preserve: 0 }, { noprune: 'No' }];

const registersOf = (netlist: RtlNetlist): string[] =>
  netlist.signals.filter((signal) => signal.isRegister()).map(({ name, width }) => `${name}:${width}`);

function signals(attributes: Attributes): RtlNetlist {
  return build((m: RtlNetlist) => {
    const clk = m.input('clk');
    const d = m.input('d', uint(4));
    const register = (name: string) => m.sig(name, uint(4), { clk, defVal: 0, attributes });
    for (const name of ['one', 'two']) {
      const twin = register(name);
      twin.assign(d);
      m.output(`${name}_low`).assign(twin.bit(0));
    }
    register('spare').assign(d.not());
    const zero = m.sig('zero', uint(4), { attributes });
    zero.assign(0);
    const behind = m.sig('behind', uint(4), { clk, defVal: 0 });
    behind.assign(zero);
    m.output('q', uint(4)).assign(behind);
    m.memory('log', uint(4), 16, { attributes }).write(d, d, { clk });
  });
}

function hierarchy(onModule: Attributes, onInstance: Attributes): RtlNetlist {
  const child = (name: string, attributes: Attributes): RtlNetlist => {
    const module = build((m: RtlNetlist) => {
      m.input('idle');
      m.output('y').assign(m.input('a').xor(m.input('k')));
    }, name);
    module.attributes = new Map(Object.entries(attributes));
    return module;
  };
  return build((m: RtlNetlist) => {
    const a = m.input('a');
    const marked = child('marked', onModule);
    m.instance('other', child('plain', {}), { idle: a, a, k: 1, y: m.output('x') });
    m.instance('used', marked, { idle: a, a, k: 1, y: m.output('y') }, { attributes: onInstance });
    m.instance('unused', marked, { idle: a, a, k: 1 }, { attributes: onInstance });
  });
}

describe.each(marks)('%o', (attributes) => {
  test('keeps registers, wires and memories apart, whole and in the path of their readers', async () => {
    const stored = await readText('m.json', emit(signals(attributes), 'json', allowAll).text);
    const imported = await readText('m.json', emit(signals(attributes), 'yosys-json', allowAll).text);
    const marked = ['one:4', 'two:4', 'spare:4'];
    for (const netlist of [signals(attributes), stored])
      expect(registersOf(optimize(netlist, allowAll))).toEqual([...marked, 'behind:4']);
    expect(registersOf(optimize(imported, allowAll))).toEqual(expect.arrayContaining(marked));
    for (const netlist of [signals(attributes), stored, imported]) {
      const [key] = Object.keys(attributes);
      for (const language of ['verilog', 'systemverilog'])
        expect(emit(netlist, language, allowAll).text.split(`(* ${key}`)).toHaveLength(6);
      expect(emit(netlist, 'vhdl', allowAll).text.split(`attribute ${key.toLowerCase()} of`)).toHaveLength(6);
    }
  });

  test.each([false, true])('keeps instances and their ports, with flatten %s', (flatten) => {
    for (const netlist of [hierarchy(attributes, {}), hierarchy({}, attributes)]) {
      const { instances } = optimize(netlist, { ...allowAll, flatten });
      const kept = instances.filter(({ module }) => module.name === 'marked');
      expect(kept.map(({ name, module }) => `${name}(${module.ports.map((port) => port.name)})`)).toEqual([
        'used(idle,y,a,k)',
        'unused(idle,y,a,k)',
      ]);
    }
  });
});

test.each(noMarks)('%o is no mark', (attributes) => {
  expect(isKept(new Map(Object.entries(attributes)))).toBe(false);
  const result = optimize(signals(attributes), allowAll);
  expect(registersOf(result)).toEqual(['one:1']);
  expect(result.memories).toEqual([]);
  expect(designOf(optimize(hierarchy(attributes, attributes), { ...allowAll, flatten: true })).modules).toHaveLength(1);
});

test('`preserve` on a module keeps all its registers, and `keep_hierarchy` only its boundary', () => {
  const left = (key: string): string[] => {
    const m = signals({});
    m.attributes = new Map([[key, true]]);
    return registersOf(optimize(m, allowAll));
  };
  expect(left('preserve')).toEqual(['one:4', 'two:4', 'spare:4', 'behind:4']);
  expect(left('keep_hierarchy')).toEqual(['one:1']);
});

test('the pieces of a marked output register stay apart', () => {
  const m = build((m: RtlNetlist) => {
    const q = m.output('q', uint(2), { clk: m.input('clk'), attributes: { DONT_TOUCH: 'true' } });
    const d = m.input('d');
    for (const at of [0, 1]) q.bit(at).assign(d);
  });
  expect(registersOf(optimize(m))).toEqual(['q_0:1', 'q_1:1']);
});

test('a module with a marked bus port is not flattened', () => {
  const child = build((m: RtlNetlist) => {
    m.inout('pad', uint(1), { attributes: { keep: true } }).drive(m.input('d'), m.input('en'));
  }, 'child');
  const m = build((m: RtlNetlist) =>
    m.instance('u', child, { pad: m.inout('pad'), d: m.input('d'), en: m.input('en') }),
  );
  expect(optimize(m, { flatten: true }).instances.map(({ name }) => name)).toEqual(['u']);
});

test('VHDL declares each mark once, with the type that vendors give it', async () => {
  const netlist = build((m: RtlNetlist) => {
    const a = m.input('a');
    const all = [{ KEEP: 'TRUE', keep: 0 }, { keep: 1 }, { dont_touch: 1, PRESERVE: 'true' }, { preserve: 'no' }];
    for (const [at, attributes] of all.entries()) m.output(`y${at}`, uint(1), { attributes }).assign(a);
  });
  expect(emit(netlist, 'vhdl').text.match(/attribute .*/g)).toEqual([
    'attribute keep : string;',
    'attribute keep of y0 : signal is "true";',
    'attribute keep of y1 : signal is "true";',
    'attribute dont_touch : string;',
    'attribute dont_touch of y2 : signal is "true";',
    'attribute preserve : boolean;',
    'attribute preserve of y2 : signal is true;',
    'attribute preserve of y3 : signal is false;',
  ]);
  const all = Object.assign({}, ...marks);
  await expectAgreement(
    [netlist, signals(all), hierarchy(all, all)].map((each, at) => ({
      name: `marks${at}`,
      netlist: each,
      options: allowAll,
      vectors: randomVectors(each, 10, 1),
    })),
  );
});
