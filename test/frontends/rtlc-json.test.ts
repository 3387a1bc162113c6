/** Reading rtlc's own JSON. `version-1.json` stands for the files that users have kept, so it must never change. */

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeJson } from '../../backends/json/json.js';
import { readOwnJson } from '../../frontends/rtlc/design.js';
import { DesignError, emit, type RtlNetlist, readDesign, Simulator } from '../../index.js';
import { designOf } from '../../ir/design/design.js';
import { operatorKinds } from '../../ir/formats/rtlc-json.js';
import { limits } from '../../ir/support/limits.js';
import { casesOf } from '../support/designs.js';
import { expectAgreement } from '../support/differential.js';
import { interpret } from '../support/interpreter.js';
import { failureOf, folderWith, readText, readValid } from './support.js';

const path = fileURLToPath(new URL('fixtures/version-1.json', import.meta.url));
const sample = readFileSync(path, 'utf8');

async function simulatorOf(top: string) {
  const simulator = new Simulator(await readValid(path, { top }), { engine: 'interpreter' });
  const expectOutputs = (wanted: Record<string, string>) =>
    expect(Object.fromEntries(Object.keys(wanted).map((name) => [name, simulator.bits(name)]))).toEqual(wanted);
  return { simulator, expectOutputs };
}

test('version 1: nothing is lost on the way in and out', async () => {
  expect(writeJson(designOf(await readValid(path)))).toBe(sample);
});

test('version 1: every operator keeps its meaning', async () => {
  expect(operatorKinds.filter((kind) => !sample.includes(`"kind": "${kind}"`))).toEqual([]);
  const { simulator, expectOutputs } = await simulatorOf('alu');
  simulator.set({ a: 11, b: 3 });
  expectOutputs({ add: '1110', sub: '1000', mul: '0001', div: '0011', rem: '0010', neg: '0101' });
  expectOutputs({ and: '0011', or: '1011', xor: '1000', not: '0100', shl: '1000', shr: '1111', tests: '0101011' });
  expectOutputs({ mux: '1011', replicate: '0101', part: 'x1', extend: '111011' });
  simulator.set({ b: 0 });
  expectOutputs({ div: '0000', rem: 'xxxx', mux: '1x00', part: '11' });
});

test('version 1: every cell and statement keeps its meaning', async () => {
  const { simulator, expectOutputs } = await simulatorOf('machine');
  simulator.set({ clk: 0, rst: 0, rstn: 1, go: 0, a: 9 });
  expectOutputs({ state: '00', marks: '1100', last: '0111', now: '1010xxxx', pins: '1111', one: '1' });
  simulator.set({ go: 1, a: 1 });
  expectOutputs({ marks: '0010', last: '0001', now: '00110100', pins: '1011' });
  simulator.set({ rstn: 0 });
  expectOutputs({ count: '1001' });
  simulator.set({ rstn: 1 });
  simulator.set({ clk: 1 });
  expectOutputs({ state: '01', count: '1001', now: '11110110', fresh: '11110110', stale: '00110100' });
  simulator.set({ clk: 0 });
  expectOutputs({ count: '1010' });
  simulator.set({ go: 0, rst: 1 });
  simulator.set({ a: 0 });
  simulator.set({ clk: 1 });
  simulator.set({ clk: 0 });
  expectOutputs({ state: '10', count: '0101', marks: '0001', last: '0001', pins: '0110' });
  expectOutputs({ fresh: '00010010', stale: '00110100' });
  simulator.set({ a: 15 });
  expect(() => simulator.set({ clk: 1 })).toThrow('a is at most 14');
  await expectAgreement(casesOf(await readValid(path, { top: 'alu' })));
});

test('version 1: names, attributes, parameters and places arrive', async () => {
  const top = await readValid(path);
  const [alu, machine, pll] = top.instances;
  expect([top.name, alu.module.imported, machine.module.imported]).toEqual(['chip', true, false]);
  expect(emit(top, 'verilog').text).toMatch(
    /\.MODE\("fast"\),\s+\.BYPASS\(\S+\),\s+\.DIVIDE\(-3\),\s+\.PERIOD\(2\.0\)/,
  );
  expect(pll.parameters.get('MASK')).toMatchObject({ kind: 'bits', value: { value: 9n, unknown: 2n } });
  const state = machine.module.findSignal('state');
  expect([...state.attributes].join(' ')).toBe('keep,true 10,ten 2,2.5 __proto__,text');
  expect(state.location).toEqual({ file: 'rtl/chip.ts', line: 17, column: 17 });
  expect(state.declaration.symbols.members.get(2n)).toBe('done');
  expect(state.next.declaration.symbols).toBe(state.declaration.symbols);
  expect(state.next.id).toBe(state.id - 1);
});

test('the example in the manual counts', async () => {
  const manual = readFileSync(new URL('../../docs/formats.md', import.meta.url), 'utf8');
  const simulator = interpret(await readText('counter.json', /\{"format"[^`]*/.exec(manual)[0]));
  simulator.tick(3);
  expect(simulator.get('count')).toBe(3n);
});

test('`top` picks an inner module by its id', async () => {
  expect((await readValid(path, { top: 'pad#1' })).ports.map(({ name }) => name)).toEqual(['y']);
  expect(await failureOf(readDesign(path, { top: 'machin' }))).toMatchObject({ help: 'did you mean `machine`?' });
});

test('it is known by its content, may have comments and `x-` fields, and is read alone', async () => {
  const text = `// saved\n${sample.replace('"version"', '"x-tool": [1], "version"')}`;
  expect((await readText('design.txt', text)).name).toBe('chip');
  const other = folderWith({ 'other.json': '{"modules": {}}' })('other.json');
  expect((await failureOf(readDesign([other, path]))).message).toContain('cannot be read together');
});

// The text to replace, its replacement with `§` where the error must point, and part of the message.
test.each([
  ['"version": 1', '"version": §2', 'reads only version 1'],
  ['"format": "rtlc"', '"format": §"rtl"', '`format` must be "rtlc", not "rtl"'],
  ['"top": "chip"', '"top": §"ship"', 'must be the id of a module'],
  ['"kind": "sub"', '"kind": §"subtract"', '`modules[1].signals[3].kind` must be a kind that rtlc knows'],
  ['{"kind": "sub", "id": "#2", "type": "u4"', '§{"kind": "sub", "id": "#2", "type": "s4"', 'cannot give sint(4) from'],
  ['"operands": ["a", "b"]', '"operands": ["a", §"#2"]', 'declared before this use, not "#2"'],
  ['"id": "#2"', '"id": §"#1"', 'repeats "#1"'],
  ['"name": "b"', '"id": "c", "name": §"a"', 'repeats `a`'],
  ['"name": "u_one"', '"name": §"u_pad"', 'repeats "u_pad"'],
  ['"type": "u4"', '"type": §"u1048577"', 'wider than the limit'],
  ['"depth": 12', '"depth": §1e12', 'larger than the limit'],
  ['"depth": 12', '"depth": §-1', 'must be a whole number from 1'],
  ['"module": "pad"', '"module": §"machine"', 'none contains itself'],
  ['"offset": 3, "value"', '"ofset": §3, "value"', 'is no field that belongs here'],
  ['"init": "0x0"', '"init": §"0x4"', 'must be a value of 2 bits'],
  ['"hex": "12 34"', '"hex": §"12 4"', 'no word of 8 bits for address 1'],
  ['"address": 9', '"address": §1', 'past the end of the row before'],
  ['["1?"]', '[§"1"]', 'must be 2 of the characters'],
  ['"target": "state_next"', '"target": §"state"', 'must be a wire'],
  ['"target": "held"', '"target": §"a"', 'is an input'],
  ['"condition": "go"', '"condition": §"a"', 'must be uint(1), not uint(4)'],
  ['"register": "count"', '"register": §"state"', 'has a flip-flop already'],
  ['"port": "output", "source"', '"port": "output", "label": §true, "source"', 'cannot be set on a port'],
  ['"signal": "pins", "offset": 1', '"signal": §"pins", "offset": 3', 'has no room'],
  ['[{"port": "enable", "signal": "go"}, ', '§[', 'has nothing for the input `enable`'],
  ['"source": [0, 7, 13]', '"source": [§1, 7, 13]', 'an index into `files`'],
  ['{"signal": "clk", "edge": "rising"}', '§{"signal": "clk"}', 'clock.edge` is missing'],
  ['[\n      {"kind": "assign", "target": "count_next"', '§[{"kind": "assign", "target": "held"', 'not the `next`'],
])('%s as %s is refused at its place', async (old, damaged, message) => {
  const marked = sample.replace(old, damaged);
  const lines = marked.slice(0, marked.indexOf('§')).split('\n');
  const failure = await failureOf(readText('bad.json', marked.replace('§', '')));
  expect(failure.message).toContain(message);
  const file = expect.stringMatching(/bad\.json$/);
  expect(failure.spans).toEqual([{ file, line: lines.length, column: lines.at(-1).length + 1 }]);
});

test('statements nest up to the limit and no deeper', async () => {
  const nested = (depth) => `{"format": "rtlc", "version": 1, "top": "m", "modules": [{"name": "m", "signals": [
    {"kind": "wire", "name": "a", "type": "u1", "port": "input"},
    {"kind": "wire", "name": "y", "type": "u1", "port": "output", "latch": true}
  ], "statements": [${'{"kind": "if", "branches": [{"condition": "a", "body": ['.repeat(depth)}
    {"kind": "assign", "target": "y", "value": "a"}${']}]}'.repeat(depth)}]}]}`;
  const { text } = emit(await readText('deep.json', nested(limits.nesting)), 'json', { optimize: false });
  expect((await readText('again.json', text)).name).toBe('m');
  for (const depth of [limits.nesting + 1, 50_000]) {
    expect((await failureOf(readText('deep.json', nested(depth)))).code).toBe('limit');
  }
});

test('a damaged file gives a valid design or a DesignError, and so does emitting that design', () => {
  const placesIn = (holder) =>
    Object.entries(holder).flatMap(([key, value]) => [
      { holder, key, value },
      ...(typeof value === 'object' && value !== null && key !== 'source' ? placesIn(value) : []),
    ]);
  const odd = [null, true, -1, 0, 1, 3, 0.5, 2 ** 53, '', '__proto__', 'u0', 's1', 's4', 'u1048576', [], {}];
  const flags = ['latch', 'label', 'bus', 'invented', 'hidden', 'visible', 'async', 'blackBox', 'imported'];
  const damage = (json, [where, how, which]) => {
    const places = placesIn(json);
    const { holder, key, value } = places[where % places.length];
    const pick = (choices) => structuredClone(choices[which % choices.length]);
    if (how === 0) holder[key] = pick(odd);
    else if (how === 1) Array.isArray(holder) ? holder.splice(Number(key), 1) : delete holder[key];
    else if (how === 2 && Array.isArray(holder)) holder.splice(which % holder.length, 0, structuredClone(value));
    else if (how === 3 && !Array.isArray(holder)) holder[pick(flags)] = true;
    else holder[key] = pick(places.filter((place) => place.key === key).map((place) => place.value));
  };
  const outcomes = { refused: 0, rejected: 0, emitted: 0 };
  const damages = fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat(5), fc.nat())), { minLength: 1, maxLength: 2 });
  const property = fc.property(damages, fc.constantFrom('machine', 'alu', undefined), (steps, name) => {
    const json = JSON.parse(sample);
    for (const step of steps) damage(json, step);
    let top: RtlNetlist;
    try {
      top = readOwnJson({ file: 'bad.json', text: JSON.stringify(json) }, json, name);
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      expect(error.diagnostics[0].spans[0].file).toBe('bad.json');
      outcomes.refused++;
      return;
    }
    for (const module of designOf(top).modules) module.validate();
    try {
      emit(top, 'verilog');
      outcomes.emitted++;
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      outcomes.rejected++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 800 });
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(0);
});
