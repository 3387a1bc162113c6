/** Damaged inputs give a diagnostic or a design that works, and never a crash. Set `RUNS` for a longer search. */
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTextFile } from '../../frontends/input.js';
import { readStimulus } from '../../frontends/stimulus/read.js';
import { DesignError, emit, enumeration, Simulator, sint, uint } from '../../index.js';
import { Replay } from '../../sim/replay.js';
import { folderWith, readValid } from '../frontends/support.js';
import { design } from '../support/designs.js';
import { caseOf } from './build.js';
import { recipeOf } from './search.js';
import { pick } from './values.js';

const path = folderWith();
const damages = fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat(), fc.nat())), { minLength: 1, maxLength: 3 });

/** Both outcomes must occur, or the damage is too light or too heavy to show anything. */
async function expectNoCrash(use) {
  const outcomes = { refused: 0, accepted: 0 };
  const property = fc.asyncProperty(fc.nat(), damages, async (sample, steps) => {
    try {
      await use(sample, steps);
      outcomes.accepted++;
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      expect(error.diagnostics.map(({ code }) => code)).not.toContain('internal');
      outcomes.refused++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 400), includeErrorInReport: true });
  expect(Math.min(outcomes.refused, outcomes.accepted)).toBeGreaterThan(10);
}

const scraps = [
  ...',;"\t\r\n\0-.#xz\xff',
  '""',
  '\xef\xbb\xbf',
  '\xff\xfe',
  'e999999999',
  "99999999'h",
  '9'.repeat(400),
];

function damagedBytes(text, steps) {
  const damaged = steps.reduce((before, [where, how, which]) => {
    const at = where % (before.length + 1);
    const head = before.slice(0, at);
    const tail = before.slice(at);
    const length = 1 + (which % 9);
    const scrap = pick(scraps, which);
    return (
      head + pick([scrap + tail, scrap + tail.slice(1), tail.slice(length), tail.slice(0, length) + tail, ''], how)
    );
  }, text);
  return Buffer.from(damaged, 'latin1');
}

test('a damaged stimulus is refused with its file, or runs', () => {
  const top = design('m', (m) => {
    const total = m.sig('total', uint(8), { clk: m.input('clk'), defVal: 0 });
    total.assign(total.add(m.input('a', uint(8))));
    m.input('mode', enumeration('Mode', { idle: 0, busy: 2 }));
    m.inout('pad', uint(2));
    return { y: total, less: m.input('s', sint(70)).lt(0) };
  });
  const samples = [
    'a,s,mode,pad,y,less\n1,-5,idle,0bzz,0,1\n0x10,"7",busy,1,1,\n8\'hff,1.0E+3,2,,17,x\n',
    'clk;a;y\r\n0;1,00;0\r\n1;0b1_1;\r\n;;\r\n0;2;3\r\n',
  ];
  return expectNoCrash(async (sample, steps) => {
    writeFileSync(path('bad.csv'), damagedBytes(pick(samples, sample), steps));
    const fourState = sample % 3 > 0;
    const ignore = () => {};
    try {
      const stimulus = readStimulus(readTextFile(path('bad.csv')), top, { fourState, onNote: ignore });
      const replay = new Replay(top, {
        stimulus,
        cycles: stimulus.rows.length,
        everyCycle: true,
        batch: 1,
        report: ignore,
      });
      for await (const row of replay.run(new Simulator(top, { engine: fourState ? 'interpreter' : 'wasm' }))) {
        expect(row).toHaveLength(replay.header.length);
      }
    } catch (error) {
      if (error instanceof DesignError) expect(error.message).toContain('bad.csv');
      throw error;
    }
  });
});

const placesIn = (holder) =>
  Object.entries(holder).flatMap(([key, value]) => [
    { holder, key, value },
    ...(typeof value === 'object' && value !== null ? placesIn(value) : []),
  ]);
const odd = [
  null,
  true,
  -1,
  0,
  2,
  0.5,
  2 ** 31,
  2 ** 53,
  '',
  'x',
  'z',
  '1',
  '1'.repeat(32),
  '__proto__',
  'inout',
  [],
  {},
];

function damagedJson(text, steps) {
  const json = JSON.parse(text);
  for (const [where, how, which] of steps) {
    // By key first, since most places are bits of nets.
    const kindOf = ({ holder, key }) => (Array.isArray(holder) || /\$|\d/.test(key) ? Array.isArray(holder) : key);
    const places = placesIn(json);
    if (places.length === 0) break;
    const kind = pick([...new Set(places.map(kindOf))], where);
    const alike = places.filter((place) => kindOf(place) === kind);
    const { holder, key } = pick(alike, where >> 8);
    if (how % 4 === 0) Array.isArray(holder) ? holder.splice(Number(key), 1) : delete holder[key];
    else holder[key] = structuredClone(how % 4 === 1 ? pick(odd, which) : pick(alike, which).value);
  }
  return JSON.stringify(json);
}

test('damaged Yosys JSON is refused, or gives a design that is emitted or refused', () => {
  const samples = Array.from({ length: 40 }, (_, seed) => {
    const { netlist, options } = caseOf({ ...recipeOf(seed), pulls: false }, '');
    return emit(netlist, 'yosys-json', options).text;
  }).filter(({ length }) => length < 30_000);
  return expectNoCrash(async (sample, steps) => {
    const damaged = (sample >> 8) % 6 === 0 ? damagedBytes : damagedJson;
    writeFileSync(path('bad.json'), damaged(pick(samples, sample), steps));
    emit(await readValid(path('bad.json')), sample % 2 ? 'verilog' : 'vhdl');
  });
});
