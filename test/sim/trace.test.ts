import { describe, expect, test } from 'vitest';
import counter from '../../examples/counter.js';
import { enumeration, RtlNetlist, Simulator, sint, struct, uint } from '../../index.js';
import { folderWith } from '../frontends/support.js';
import { requireTools, runTool } from '../support/tools.js';

function vcdOf(simulator, run, options?) {
  let text = '';
  const vcd = simulator.vcd((chunk) => {
    text += chunk;
  }, options);
  run(simulator);
  vcd.close();
  return text;
}

/** GTKWave's reading of a VCD: for each path, its last value at each time as `time:digits`. */
async function readBack(vcd) {
  requireTools('gtkwave');
  const path = folderWith({ 'in.vcd': vcd });
  await runTool('vcd2fst', [path('in.vcd'), path('out.fst')]);
  const scopes = [];
  const paths = new Map();
  const values = {};
  let time: string;
  for (const line of (await runTool('fst2vcd', [path('out.fst')])).split('\n')) {
    const words = line.split(' ');
    if (words[0] === '$scope') scopes.push(words[2]);
    else if (words[0] === '$upscope') scopes.pop();
    else if (words[0] === '$var') paths.set(words[3], [...scopes, words[4]].join('.'));
    else if (line[0] === '#') time = line.slice(1);
    else if (time && /^[01xzb]/.test(line)) {
      const [digits, code] = line[0] === 'b' ? [words[0].slice(1), words[1]] : [line[0], line.slice(1)];
      values[paths.get(code)] = { ...values[paths.get(code)], [time]: digits };
    }
  }
  const listed = (changes) => Object.entries(changes).map((change) => change.join(':'));
  return Object.fromEntries(Object.entries(values).map(([name, changes]) => [name, listed(changes).join(' ')]));
}

function nested() {
  const m = new RtlNetlist('top');
  const [clk, rst, en] = ['clk', 'rst', 'en'].map((name) => m.input(name));
  const q = m.output('q', uint(3));
  m.instance('inner', counter({ width: 3 }), { clk, rst, en, q });
  m.output('wide', uint(70)).assign(q.resize(70).shl(67));
  m.sig('nothing', uint(0));
  return m;
}

const count = (cycles) => (simulator) => {
  simulator.set('en', 1);
  simulator.tick(cycles);
};

describe('VCD', () => {
  test('GTKWave reads the hierarchy and the values', async () => {
    const values = await readBack(vcdOf(new Simulator(nested()), count(2)));
    const inner = ['clk', 'rst', 'en', 'count', 'q'].map((name) => `top.inner.${name}`);
    expect(Object.keys(values).sort()).toEqual([...inner, 'top.clk', 'top.rst', 'top.en', 'top.q', 'top.wide'].sort());
    const zeros = '0'.repeat(67);
    expect(values).toMatchObject({
      'top.clk': '0:0 5:1 10:0 15:1 20:0',
      'top.en': '0:1',
      'top.inner.count': '0:000 5:001 15:010',
      'top.wide': `0:000${zeros} 5:001${zeros} 15:010${zeros}`,
    });
  });

  test('GTKWave reads x and z', async () => {
    const m = new RtlNetlist('m');
    const d = m.input('d', uint(4));
    m.sig('r', uint(4), { clk: m.input('clk') }).assign(d);
    m.inout('pad', uint(4));
    const vcd = vcdOf(new Simulator(m, { engine: 'interpreter' }), (simulator) => {
      simulator.set('d', '00x1');
      simulator.tick();
      simulator.set('pad', '0z1x');
      simulator.tick();
    });
    expect(await readBack(vcd)).toMatchObject({ 'm.r': '0:xxxx 5:00x1', 'm.pad': '0:zzzz 10:0z1x' });
  });

  test('awkward names stay harmless and distinct, among many signals', async () => {
    const m = new RtlNetlist('a $end\n');
    const names = [
      'a b',
      'a.b',
      'a_b',
      'a_b_1',
      '$end',
      'm[0]',
      '\n#5',
      '9',
      ...Array.from({ length: 200 }, (_, n) => `n${n}`),
    ];
    for (const [index, name] of names.entries()) m.output(name, uint(8)).assign(index);
    const values = await readBack(vcdOf(new Simulator(m), () => {}));
    const spelled = ['a_b_2', 'a_b_3', 'a_b', 'a_b_1', '_end', 'm_0_', '__5', '_9', ...names.slice(8)];
    const expected = spelled.map((name, index) => [`a__end_.${name}`, `0:${index.toString(2).padStart(8, '0')}`]);
    expect(values).toEqual(Object.fromEntries(expected));
  });

  test('holds only the chosen signals', () => {
    const options = { signals: ['inner.count', 'inner.count'], timescale: '10ps' };
    expect(vcdOf(new Simulator(nested()), count(1), options)).toMatchInlineSnapshot(`
      "$version rtlc $end
      $timescale 10ps $end
      $scope module top $end
      $scope module inner $end
      $var reg 3 % count [2:0] $end
      $upscope $end
      $upscope $end
      $enddefinitions $end
      #0
      $dumpvars
      b0 %
      $end
      #5
      b1 %
      #10
      "
    `);
    expect(() => vcdOf(new Simulator(nested()), count(1), { signals: ['inner.cont'] })).toThrow('`inner.count`?');
    expect(() => vcdOf(new Simulator(nested()), count(1), { timescale: '1ns $end' })).toThrow('no time scale');
  });

  test('is the same from both engines', () => {
    const [wasm, interpreter] = ['wasm', 'interpreter'].map((engine) =>
      vcdOf(new Simulator(nested(), { engine }), count(20)),
    );
    expect(wasm).toContain('#200\n');
    expect(wasm).toBe(interpreter);
  });
});

describe('a text waveform', () => {
  test('shows lines, numbers, enum names, parts of structs, and x and z', () => {
    const m = new RtlNetlist('m');
    const clk = m.input('clk');
    const mode = m.input('mode', enumeration('Mode', ['idle', 'transmitting']));
    m.input('point', struct({ x: sint(4), y: uint(40) }));
    m.sig('seen', uint(1), { clk }).assign(mode.is('transmitting'));
    m.inout('pad');
    const simulator = new Simulator(m, { engine: 'interpreter' });
    const waveform = simulator.waveform(['clk', 'mode', 'point', 'seen', 'pad']);
    simulator.tick();
    simulator.set({ mode: 'transmitting', point: { x: -3, y: 255 }, pad: 1 });
    simulator.tick();
    simulator.set('mode', 'idle');
    simulator.tick();
    expect(`\n${waveform}\n`).toMatchInlineSnapshot(`
      "
      time     0     10           20    30
      clk      ___‾‾‾___‾‾‾‾‾‾‾‾‾‾___‾‾‾___
      mode     |idle |transmitting|idle
      point_x  |0    |-3
      point_y  |0x0  |0xff
      seen     xxx______‾‾‾‾‾‾‾‾‾‾‾‾‾______
      pad      zzzzzz‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
      "
    `);
  });

  test('wraps, and repeats the values that go on', () => {
    const simulator = new Simulator(counter());
    const waveform = simulator.waveform();
    count(18)(simulator);
    expect(`\n${waveform}\n`).toMatchInlineSnapshot(`
      "
      time  0     10    20    30    40    50    60    70    80    90    100   110   120   130   140   150
      clk   ___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___‾‾‾___
      rst   _____________________________________________________________________________________________
      en    ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
      q     |0 |1    |2    |3    |4    |5    |6    |7    |8    |9    |10   |11   |12   |13   |14   |15

      time  155   165   175
      clk   ‾‾‾___‾‾‾___‾‾‾___
      rst   __________________
      en    ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
      q     |16   |17   |18
      "
    `);
  });
});

test.each(['wasm', 'interpreter'])('toggles are counted bit by bit on %s', (engine) => {
  const simulator = new Simulator(nested(), { engine });
  const toggles = simulator.toggles();
  count(8)(simulator);
  expect(Object.fromEntries(toggles.counts())).toMatchObject({ clk: 16, rst: 0, en: 1, 'inner.count': 14, wide: 14 });
});

test('a change from x is no toggle', () => {
  const simulator = new Simulator(counter(), { engine: 'interpreter' });
  const toggles = simulator.toggles();
  for (const value of ['x', 1, 0]) simulator.set('en', value);
  expect(toggles.counts().get('en')).toBe(1);
});
