import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { constant, emit, optimize, RtlNetlist, readDesign, uint } from '../../index.js';
import { invariantFaults } from '../passes/invariants.js';
import { randomStatements } from '../passes/random-statements.js';
import { allowAll, wholeText } from '../passes/support.js';
import { casesOf, design } from '../support/designs.js';
import {
  type Case,
  expectAgreement,
  ghdl,
  icarus,
  type Runner,
  randomVectors,
  simulated,
} from '../support/differential.js';
import { randomExpressions } from '../support/random-expressions.js';
import { requireTools, runTool } from '../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'rtlc-yosys-json-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function written({ netlist, options }: Pick<Case, 'netlist' | 'options'>): string {
  const file = join(folder, `${files++}.json`);
  writeFileSync(file, emit(netlist, 'yosys-json', options).text);
  return file;
}

/** Yosys reads each file and writes it as Verilog, for Icarus to run. */
async function throughYosys(cases: readonly Case[]): Promise<Runner> {
  requireTools('yosys');
  const paths = new Map(cases.map((each) => [each.name, written(each)]));
  const script = [...paths.values()].map(
    (path) => `design -reset; read_json ${path}; hierarchy -check; write_verilog -noattr ${path}.v`,
  );
  writeFileSync(join(folder, 'script.ys'), script.join('\n'));
  await runTool('yosys', ['-q', '-s', join(folder, 'script.ys')]);
  return icarus({
    name: 'Yosys',
    source: ({ name, netlist }) => ({ text: readFileSync(`${paths.get(name)}.v`, 'utf8'), top: netlist.name }),
  });
}

const storage = design('storage', (m) => {
  const [clk, rst, clear, en] = ['clk', 'rst', 'clear', 'en'].map((name) => m.input(name));
  const a = m.input('a', uint(3));
  const d = m.input('d', uint(8));
  const both = m.sig('both', uint(8), { clk, asyncRst: rst, syncRst: clear, defVal: 5 });
  m.if(en, () => both.assign(both.add(d)));
  const words = m.memory('words', uint(8), 6, { init: [1, 2, 3, 4, 5, 6] });
  words.write(a, d, { clk, enable: en, mask: m.input('mask', uint(2)) });
  words.write(d.slice(3, 0), both, { clk, enable: clear });
  return {
    q: both,
    now: words.read(a),
    old: words.read(a, { clk }),
    fresh: words.read(d.slice(2, 0), { clk, enable: en, collision: 'new' }),
  };
});

const latches = design('latches', (m) => {
  const open = m.input('open');
  const d = m.input('d', uint(4));
  const at = m.input('at', uint(2));
  const whole = m.latch('whole', uint(4), { defVal: 3 });
  const bits = m.latch('bits', uint(4), { defVal: 0 });
  m.if(open, () => {
    whole.assign(d);
    bits.bit(at).assign(1);
  });
  m.inout('pad', uint(4)).drive(whole, d.bit(0));
  return { q: bits };
});

const seeds = (count: number) => Array.from({ length: Number(process.env.SEEDS ?? count) }, (_, at) => at + 1);
const randomCase = (netlist: RtlNetlist, seed: number): Case => {
  return {
    name: netlist.name,
    netlist,
    vectors: randomVectors(netlist, 40, seed),
    options: { ...allowAll, optimize: seed % 2 === 0 },
  };
};

describe('Yosys JSON', () => {
  it('behaves the same after Yosys has read it', async () => {
    const cases = [
      ...casesOf(storage, [{ set: { a: 2 }, tick: 1, expect: { now: 3, old: 3 } }], {}, 300),
      ...casesOf(
        latches,
        [
          { set: { d: 9, at: 2 }, expect: { pad: 3, q: 0 } },
          { set: { open: 1 }, expect: { pad: 9, q: 4 } },
        ],
        {},
        0,
      ),
      ...seeds(20).map((seed) => randomCase(randomExpressions(seed, [1, 3, 8, 33]), seed)),
      ...seeds(20).map((seed) => randomCase(randomStatements(seed, { latches: false }), seed)),
    ];
    await expectAgreement(cases, [await throughYosys(cases)]);
  });

  it('comes back as statements that behave the same, and that a second run leaves alone', async () => {
    const cases = [
      ...casesOf(storage),
      ...seeds(40).map((seed) => randomCase(randomStatements(seed, { latches: false }), seed)),
    ];
    const reread = new Map<string, RtlNetlist>();
    for (const each of cases) {
      const result = optimize(await readDesign(written(each)), { flatten: reread.size % 3 === 0 });
      expect(invariantFaults(result), each.name).toEqual([]);
      expect(wholeText(optimize(result)), each.name).toBe(wholeText(result));
      reread.set(each.name, result);
    }
    const netlistOf = ({ name }: Case) => reread.get(name) as RtlNetlist;
    const source = (backend: string) => (job: Case) => ({ text: emit(netlistOf(job), backend).text });
    await expectAgreement(cases, [
      simulated('read back', netlistOf),
      icarus({ source: source('verilog') }),
      ghdl({ source: source('vhdl') }),
    ]);
  });

  it('keeps odd names, the order of ports, and parameters', async () => {
    const box = new RtlNetlist('box', { blackBox: true });
    box.input('i');
    const odd = design('2nd', (m) => {
      const ports = ['9', '1', '__proto__', '$x', 'é', 'a b'].map((name) => m.input(name));
      const parameters = { N: -3, TEXT: '0101', R: 0.5, BITS: constant('1x0') };
      m.instance('1', box, { i: ports[0] }, { parameters, attributes: { note: 'say "hi"\n' } });
      return undefined;
    });
    const file = written({ netlist: odd });
    requireTools('yosys');
    await runTool('yosys', ['-q', '-p', `read_json ${file}; write_json ${file}`]);
    const back = await readDesign(file);
    expect([back.name, ...back.ports.map(({ name }) => name)]).toEqual([
      '2nd',
      '9',
      '1',
      '__proto__',
      '$x',
      'é',
      'a_b',
    ]);
    expect(Object.fromEntries(back.instances[0].parameters)).toEqual(Object.fromEntries(odd.instances[0].parameters));
    expect(back.instances[0].attributes.get('note')).toBe('say "hi"\n');
  });

  it('refuses a pull-up, which it cannot express', () => {
    const pulled = new RtlNetlist('pulled');
    pulled.inout('pad', uint(1), { pull: 'up' });
    expect(() => emit(pulled, 'yosys-json')).toThrow(/pull-ups.*`pad`|`pad`.*pull-ups/s);
  });

  it('warns of a real parameter that will not be read back as one', () => {
    const m = new RtlNetlist('top');
    m.instance('u', new RtlNetlist('PLL', { blackBox: true }), {}, { parameters: { PERIOD: 10 / 3, DUTY: 0.5 } });
    expect(emit(m, 'yosys-json').diagnostics).toMatchObject([
      { level: 'warning', message: expect.stringContaining('`PERIOD`') },
    ]);
  });
});
