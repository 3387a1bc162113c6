import { describe, expect, it } from 'vitest';
import counter from '../../examples/counter.js';
import { defineModule, enumeration, input, output, RtlNetlist, Simulator, sint, struct, uint } from '../../index.js';
import { design } from '../support/designs.js';
import { diagnosticOf, refusalOf } from '../support/errors.js';

const Colour = enumeration('Colour', ['Red', 'Green', 'Blue']);
const Pixel = struct({ colour: Colour, level: sint(70) });

const store = defineModule('store', (m, { shape }) => {
  const io = m.io({ clk: input(), write: input(), at: input(uint(2)), d: input(shape), q: output(shape) });
  const words = m.memory('words', shape, 4);
  words.write(io.at, io.d, { clk: io.clk, enable: io.write });
  io.q.assign(words.read(io.at));
  return io;
});

describe.each(['wasm', 'interpreter'])('on the %s engine', (engine) => {
  const simulate = (netlist) => new Simulator(netlist, { engine });

  describe('a handle', () => {
    const types = [1, 8, 31, 32, 33, 53, 64, 65, 128].flatMap((width) => [uint(width), sint(width)]);

    it.each(types)('carries the extremes of %o, as plain `set` and `get` do', (type) => {
      const sim = simulate(design('invert', (m) => ({ y: m.input('a', type).not() })));
      const a = sim.signal('a');
      const y = sim.signal('y');
      const span = 2n ** BigInt(type.width);
      const lowest = type.signed ? -span / 2n : 0n;
      const highest = lowest + span - 1n;
      for (const set of [(value) => a.set(value), (value) => sim.set('a', value), (value) => sim.set({ a: value })]) {
        for (const [given, inverse] of [
          [lowest, highest],
          [highest, lowest],
        ]) {
          set(type.width <= 32 ? Number(given) : given);
          expect([a.bigint(), y.bigint(), sim.get('y')]).toEqual([given, inverse, inverse]);
          if (type.width <= 32) expect([a.number(), y.number()]).toEqual([Number(given), Number(inverse)]);
          else expect(() => y.number()).toThrow('use `bigint()`');
        }
        for (const bad of [lowest - 1n, highest + 1n, 0.5, Number.NaN, null])
          expect(() => set(bad)).toThrow('cannot be set');
        expect(a.bigint()).toBe(highest);
      }
    });

    it('reads inside, sets only inputs, and counts the cycles of a clock', () => {
      const sim = simulate(counter());
      const clk = sim.signal('clk');
      const count = sim.signal('count');
      sim.signal('en').set(true);
      for (const level of [1, 0, 0, 1, 0]) clk.set(level);
      expect([count.number(), count.bits(), count.width, sim.cycle]).toEqual([2, '00000010', 8, 2]);
      expect(() => count.set(1)).toThrow('`count` is no input');
      expect(() => sim.signal('cuont')).toThrow('did you mean `count`?');
    });

    it('drives and releases a bus, and reads a signal without bits', () => {
      const m = new RtlNetlist('pad');
      m.inout('pin', uint(1), { pull: 'up' });
      m.input('none', uint(0));
      const sim = simulate(m);
      const pin = sim.signal('pin');
      const none = sim.signal('none');
      pin.set(0);
      none.set(0);
      expect([pin.number(), none.number()]).toEqual([0, 0]);
      pin.set('z');
      expect(pin.number()).toBe(1);
    });
  });

  it('cites no line of its own in an error', () => {
    const sim = simulate(store({ shape: Colour }));
    sim.set('d', 3);
    expect(diagnosticOf(() => sim.get('d'))).toMatchObject({
      message: 'in `d`, 3 is the code of no member of `Colour`',
      spans: [],
    });
    expect(diagnosticOf(() => sim.set('d', 'Pink')).spans).toEqual([]);
    expect(diagnosticOf(() => new Simulator(counter(), { egnine: engine })).spans).toEqual([]);
  });

  describe('a memory', () => {
    it('is loaded and read by path, and the design sees it at once', () => {
      const sim = simulate(
        design('top', (m) => {
          const clk = m.input('clk');
          const write = m.input('write');
          const at = m.input('at', uint(2));
          const d = m.input('d', sint(8));
          return { q: m.instance('u', store({ shape: sint(8) }), { clk, write, at, d }).q };
        }),
      );
      const words = sim.memory('u.words');
      words.load(new Int8Array([-128, 127, 5, 6]));
      words.load([-1, undefined, 9n], 1);
      expect([sim.get('q'), words.depth, words.bits(1)]).toEqual([-128n, 4, '11111111']);
      sim.set({ write: 1, d: -7 });
      sim.tick();
      expect([0, 1, 2n, 3].map((at) => words.get(at))).toEqual([-7n, -1n, 5n, 9n]);
      expect(refusalOf(() => words.get(4))).toBe('`u.words` has no address 4; its addresses are 0 to 3');
      expect(() => words.load([1, 2], 3)).toThrow('no address 4');
      expect(() => words.load([1, 128])).toThrow('`u.words[1]` is sint(8) and cannot be set to 128');
      expect(() => words.load('00')).toThrow('takes a list');
      expect([words.get(0), words.get(3)]).toEqual([-7n, 9n]);
      expect(() => sim.memory('u.word')).toThrow('did you mean `u.words`?');
    });

    it('has composite words as plain data', () => {
      const sim = simulate(store({ shape: Pixel }));
      const words = sim.memory('words');
      const blue = { colour: 'Blue', level: -(2n ** 69n) };
      const green = { colour: 'Green', level: 3n };
      words.set(0, blue);
      expect(sim.get('q')).toEqual(blue);
      sim.set({ write: 1, at: 2, d: green });
      sim.tick();
      words.set(3, (1n << 70n) | 3n);
      expect([0, 2, 3].map((at) => words.get(at))).toEqual([blue, green, green]);
    });
  });

  describe('a snapshot', () => {
    it('brings back inputs, registers, memories, time and cycles, more than once', () => {
      const m = counter();
      const clk = m.findSignal('clk');
      const q = m.findSignal('q');
      m.memory('log', uint(8), 1, { init: [0] }).write(0, q, { clk });
      const sim = simulate(m);
      const state = () => [sim.get('en'), sim.get('clk'), sim.get('q'), sim.memory('log').get(0), sim.time, sim.cycle];
      sim.set('en', 1);
      sim.tick(3);
      sim.set('clk', 1);
      const snapshot = sim.snapshot();
      for (let again = 0; again < 2; again++) {
        sim.tick(2);
        expect(state()).toEqual([1n, 0n, 6n, 5n, 55, 6]);
        sim.set('en', 0);
        sim.restore(snapshot);
        expect(state()).toEqual([1n, 1n, 4n, 3n, 30, 3]);
      }
      expect(() => simulate(m).restore(snapshot)).toThrow('of this same simulator');
    });

    it('never takes a trace back in time', () => {
      const sim = simulate(counter());
      let text = '';
      const start = sim.snapshot();
      const vcd = sim.vcd((piece) => {
        text += piece;
      });
      sim.tick();
      sim.restore(start);
      sim.tick();
      sim.advance(3);
      vcd.close();
      sim.tick();
      expect(text.match(/^#\d+/gm)).toEqual(['#0', '#5', '#10', '#15', '#20', '#23']);
    });
  });

  it.each(['rising', 'falling'])('stops at the same time after a %s assertion, traced or not', (edge) => {
    const m = counter();
    m.assert(m.findSignal('q').ne(3), 'three', { clk: m.findSignal('clk'), edge });
    for (const traced of [false, true]) {
      const sim = simulate(m);
      if (traced) sim.toggles();
      sim.set('en', 1);
      expect(() => sim.tick(9)).toThrow(`in cycle ${edge === 'rising' ? 3 : 2}: three`);
      expect([sim.time, sim.cycle]).toEqual([edge === 'rising' ? 35 : 30, 3]);
    }
  });
});

it('refuses to read unknown bits through a handle', () => {
  const sim = new Simulator(store({ shape: uint(4) }), { engine: 'interpreter' });
  expect(() => sim.signal('q').number()).toThrow('`q` has unknown bits: xxxx');
  expect(() => sim.memory('words').get(1)).toThrow('`words[1]` has unknown bits: xxxx');
});
