/** Designs for the scaling benchmark. Each grows in one way, such as depth, and has a largest size to measure. */
import { RtlNetlist, type RtlSignal, uint } from 'rtlc';
import chain from './chain.js';

interface Shape {
  readonly size: number;
  build(size: number): RtlNetlist;
}

/** A module from the words `a` and `b` to the word `y`. */
function module(name: string, body: (m: RtlNetlist, a: RtlSignal, b: RtlSignal, y: RtlSignal) => void): RtlNetlist {
  const m = new RtlNetlist(name);
  body(m, m.input('a', uint(32)), m.input('b', uint(32)), m.output('y', uint(32), { nopVal: 0 }));
  return m;
}

const scrambled = (index: number): number => Math.imul(index + 1, 0x9e3779b1) >>> 0;

const expression = (size: number): RtlNetlist =>
  module('deep', (_, a, b, y) => {
    let value = a;
    for (let at = 0; at < size; at++) value = at % 2 ? value.xor(a) : value.add(b);
    y.assign(value);
  });

const cases = (size: number): RtlNetlist =>
  module('cases', (m, a, b, y) => {
    const choice = m.switch(a);
    for (let at = 0; at < size; at++) choice.case(at, () => y.assign(b.xor(scrambled(at))));
  });

const arms = (size: number): RtlNetlist =>
  module('arms', (m, a, b, y) => {
    const choice = m.if(a.eq(b), () => y.assign(b));
    for (let at = 1; at < size; at++) choice.elseIf(a.lt(at * 3), () => y.assign(b.xor(scrambled(at))));
  });

function instances(size: number): RtlNetlist {
  const child = module('link', (_, a, b, y) => y.assign(a.add(b).rol(1)));
  return module('links', (m, a, b, y) => {
    let last = a;
    for (let at = 0; at < size; at++) {
      const next = m.sig(`w${at}`, uint(32));
      m.instance(`u${at}`, child, { a: last, b, y: next });
      last = next;
    }
    y.assign(last);
  });
}

const rom = (size: number): RtlNetlist =>
  module('rom', (m, a, _, y) => {
    const init = Array.from({ length: size }, (_, at) => scrambled(at));
    y.assign(m.memory('words', uint(32), size, { init }).read(a));
  });

/** Rows of 32 gates, each fed by the row before. Every tenth row is registered. */
const gates = (size: number): RtlNetlist =>
  module('gates', (m, a, _, y) => {
    const clk = m.input('clk');
    let row = Array.from({ length: 32 }, (_, at) => a.bit(at));
    for (let level = 0; level < size / 32; level++) {
      row = row.map((left, at, before) => {
        const right = before[(at + 1 + (scrambled(level * 32 + at) % 31)) % 32];
        const gate = m.sig(`g${level}_${at}`, uint(1), level % 10 === 9 ? { clk } : {});
        gate.assign(at % 4 === 0 ? left.and(right) : at % 4 === 1 ? left.or(right) : left.xor(right));
        return gate;
      });
    }
    for (const [at, bit] of row.entries()) y.bit(at).assign(bit);
  });

export const shapes: Readonly<Record<string, Shape>> = {
  chain: { size: 10_000, build: (length) => chain({ length }) },
  expression: { size: 100_000, build: expression },
  switch: { size: 10_000, build: cases },
  'else-if': { size: 10_000, build: arms },
  instances: { size: 10_000, build: instances },
  ROM: { size: 1_000_000, build: rom },
  gates: { size: 100_000, build: gates },
};

export const stages = ['build', 'check', 'optimise', 'Verilog', 'VHDL', 'simulator', 'from JSON'] as const;
export type Stage = (typeof stages)[number];

/** Where the last stage finds the design as Yosys JSON. */
export const importedFile = (size: number | string): string => `size-${size}.json`;
