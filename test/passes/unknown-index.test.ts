import { expect, test } from 'vitest';
import {
  concat,
  constant,
  extractPartDrivers,
  optimize,
  type RtlNetlist,
  type RtlSignal,
  Simulator,
  uint,
} from '../../index.js';
import { forEachAssignment } from '../../ir/core/statements.js';
import { expectAgreement, randomVectors } from '../support/differential.js';
import { build } from './build.js';

/** Every string of 0, 1 and `x` of this length. */
function allDigits(length: number): string[] {
  return length === 0 ? [''] : allDigits(length - 1).flatMap((rest) => [...'01x'].map((digit) => digit + rest));
}

/** Outputs that are written in one constant slice and then at the index `i`, for each shape. */
function written(size: number, shapes: readonly [low: number, high: number, width: number][]): RtlNetlist {
  const forms: ((i: RtlSignal) => RtlSignal)[] = [
    (i) => i,
    (i) => i.slice(1, 0),
    (i) => i.shl(1),
    (i) => i.mul(6),
    (i) => concat(i.slice(2, 0), constant('10')),
    (i) => concat(i, constant('00')).resize(40),
  ];
  return build((m: RtlNetlist) => {
    const i = m.input('i', uint(4));
    const d = m.input('d', uint(size));
    const old = m.input('old', uint(size));
    for (const [form, index] of forms.entries())
      for (const [low, high, width] of shapes) {
        const x = m.output(`x${form}_${low}_${high}_${width}`, uint(size));
        x.assign(old);
        x.slice(high, low).assign(old.not().slice(high, low));
        x.part(index(i), width).assign(d.part(0, width));
      }
  });
}

const narrow = (): RtlNetlist =>
  written(
    11,
    [1, 2, 3, 8].flatMap((width) =>
      [1, 3, 4, 6].flatMap((low): [number, number, number][] => [
        [low, low, width],
        [low, 9, width],
      ]),
    ),
  );
const wide = (): RtlNetlist =>
  written(40, [
    [15, 16, 20],
    [17, 17, 36],
    [33, 38, 40],
  ]);

test.each([
  ['narrow', narrow, 11],
  ['wide', wide, 40],
])('no defined bit of a %s vector is lost, whichever bits of the index are `x`', (_, design, size) => {
  const m = design();
  const results = [optimize(m, { passes: [extractPartDrivers] }), optimize(m)];
  const [before, ...later] = [m, ...results].map((each) => new Simulator(each, { engine: 'interpreter' }));
  const outputs = m.ports.filter(({ direction }) => direction === 'output').map(({ name }) => name);
  const filled = (digits: string): string => digits.repeat(size).slice(0, size);
  const lost: string[] = [];
  for (const i of allDigits(4))
    for (const [d, old] of [
      ['1', '0'],
      ['0', '0'],
      ['10', '0'],
      ['1110010', '110'],
    ]) {
      for (const simulator of [before, ...later]) simulator.set({ i, d: filled(d), old: filled(old) });
      for (const name of outputs) {
        const wanted = new RegExp(`^${before.bits(name).replaceAll('x', '.')}$`);
        if (!later.every((simulator) => wanted.test(simulator.bits(name)))) lost.push(`${name} i=${i} d=${d}`);
      }
    }
  expect(lost.slice(0, 5)).toEqual([]);
});

test('the pieces do the same in every engine and language', () =>
  expectAgreement(
    [narrow(), wide()].map((netlist, at) => ({ name: `cut${at}`, netlist, vectors: randomVectors(netlist, 60, 1) })),
  ));

test('a wide write over many pieces takes few statements for each', () => {
  const size = 512;
  const m = build((m: RtlNetlist) => {
    const a = m.input('a', uint(size));
    const x = m.output('x', uint(size));
    for (let at = 0; at < size; at++) x.bit(at).assign(a.bit(at));
    x.part(m.input('i', uint(9)), size / 2).assign(m.input('d', uint(size / 2)));
  });
  let count = 0;
  for (const statement of optimize(m, { passes: [extractPartDrivers] }).statements)
    forEachAssignment(statement, () => count++);
  expect(count).toBeLessThan(size * 20);
});
