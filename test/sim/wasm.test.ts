import { describe, expect, it } from 'vitest';
import { concat, constant, mux, RtlNetlist, type RtlSignal, Simulator, sint, uint } from '../../index.js';
import { randomStatements } from '../passes/random-statements.js';
import { casesOf, design } from '../support/designs.js';
import { compiled, expectAgreement, icarus, randomVectors } from '../support/differential.js';
import { randomExpressions } from '../support/random-expressions.js';

const seeds = (count: number) => Array.from({ length: Number(process.env.SEEDS ?? count) }, (_, at) => at + 1);
const caseOf = (netlist: RtlNetlist, seed: number) => ({
  name: netlist.name,
  netlist,
  vectors: randomVectors(netlist, 40, seed),
  options: { capLints: 'allow' as const },
});
const widths = [
  [1, 2, 31, 32, 33],
  [1, 52, 53, 54],
  [7, 63, 64, 65],
  [6, 127, 128, 129],
  [1, 32, 64, 128, 200],
];

describe('the wasm engine', () => {
  it('matches the interpreter and Icarus around 1, 32, 53, 64 and 128 bits', () =>
    expectAgreement(
      seeds(50).map((seed) => caseOf(randomExpressions(seed, widths[seed % widths.length], 8), seed)),
      [compiled, icarus()],
    ));

  it('matches the interpreter on random statements, state and hierarchy', () =>
    expectAgreement(
      seeds(100).map((seed) => caseOf(randomStatements(seed), seed)),
      [compiled],
    ));

  it('updates in place without letting a register see a new value, across functions and clocks', () => {
    const ring = design('ring', (m) => {
      const clk = m.input('clk');
      const twin = m.sig('twin');
      const s = m.input('s', uint(3));
      twin.assign(clk.and(s.ne(7)));
      const registers = Array.from({ length: 900 }, (_, at) =>
        m.sig(`r${at}`, uint(at % 7 ? 32 : 70), { clk: at % 5 ? clk : twin, defVal: at }),
      );
      for (const [at, register] of registers.entries()) {
        const [before, far] = [registers.at(at - 1), registers[(at * 7 + 3) % 900]].map((each) =>
          (each as RtlSignal).resize(register.width),
        );
        const cases = m.switch(s);
        for (const label of [0, 1, 2, 4])
          cases.case(label, () => register.assign(label % 2 ? before.add(far) : far.xor(register.rol(label))));
      }
      return { y: concat(...registers.filter((_, at) => at % 50 === 0)) };
    });
    return expectAgreement([{ name: 'ring', netlist: ring, vectors: randomVectors(ring, 20, 1) }], [compiled]);
  });

  it('scatters bits through tables, and without them once they have grown too large', () => {
    const shuffles = design('shuffles', (m) => {
      const sources = [m.input('a', uint(64)), m.input('b', sint(21)), m.input('c', uint(4)), m.input('d', uint(100))];
      const shuffled = (width, step, from) =>
        concat(
          ...Array.from({ length: width }, (_, at) => {
            const source = from[at % from.length];
            if (at % 11 === 10) return constant(1, uint(1));
            return source.part(((at * at + 3) * step + at) % (source.width - 1), at % 7 === 6 ? 2 : 1);
          }),
        );
      const mixed = [7, 28, 29, 56, 57, 130].map((width) => [`y${width}`, shuffled(width, 5, sources)]);
      const single = sources.map((source) => [`only_${source.name}`, shuffled(50, 11, [source])]);
      const many = Array.from({ length: 60 }, (_, step) => shuffled(56, step + 1, [sources[0]]));
      return { ...Object.fromEntries([...mixed, ...single]), many: many.reduce((sum, each) => sum.add(each)) };
    });
    return expectAgreement([caseOf(shuffles, 1)], [compiled]);
  });

  it('handles memories of wide words, with lanes that straddle them', () => {
    const wide = design('wide', (m) => {
      const clk = m.input('clk');
      const words = m.memory('words', uint(150), 5, { init: [1, 2, 3n << 140n, 4, 5] });
      const a = m.input('a', uint(3));
      const b = m.input('b', uint(70));
      words.write(a, m.input('d', uint(150)), { clk, mask: m.input('mask', uint(3)) });
      return { now: words.read(b), fresh: words.read(a, { clk, collision: 'new' }) };
    });
    return expectAgreement(casesOf(wide).slice(1), [compiled]);
  });

  it('looks constant cases up in a table, with or without a default', () => {
    const tables = design('tables', (m) => {
      const clk = m.input('clk');
      const s = m.input('s', uint(4));
      const targets = [
        m.output('all', uint(40)),
        m.output('some', uint(9), { nopVal: 7 }),
        m.output('held', uint(3), { clk, defVal: 0 }),
      ];
      for (const [index, target] of targets.entries()) {
        const cases = m.switch(s);
        for (let at = 0; at < (index ? 11 : 16); at++)
          cases.case(at, () => target.assign((at * 0x9e3779b97 + 1) % 2 ** target.width));
      }
      return undefined;
    });
    return expectAgreement(casesOf(tables).slice(1), [compiled]);
  });

  it('runs a 100,000-deep expression and a 10,000-case switch', () => {
    const deep = design('deep', (m) => {
      const a = m.input('a', uint(16));
      const s = m.input('s', uint(14));
      const y = m.output('y', uint(16), { nopVal: 0 });
      let value: RtlSignal = a;
      for (let at = 0; at < 33_000; at++) value = mux(a.bit(at % 16), value.add(at), a.xor(value.shr(1)));
      const cases = m.switch(s);
      for (let at = 0; at < 10_000; at++) cases.case(at, () => y.assign(a.add(at * 3)));
      return { z: value };
    });
    return expectAgreement(
      [{ name: 'deep', netlist: deep, vectors: [{ set: { a: 0x1235, s: 9999 }, expect: { y: 0x1235 + 29_997 } }] }],
      [compiled],
    );
  });

  it('settles two gates that feed each other, and names a loop that never does', () => {
    const gates = (oscillates: boolean) =>
      design('gates', (m) => {
        const set = m.input('set');
        const clear = m.input('clear');
        const q = m.output('q');
        const other = m.sig('other');
        q.assign(clear.or(other).not());
        other.assign(oscillates ? q.and(set) : set.or(q).not());
        return undefined;
      });
    const sim = new Simulator(gates(false));
    const pulsed = (values) => {
      sim.set(values);
      sim.set({ set: 0, clear: 0 });
      return sim.get('q');
    };
    expect([pulsed({ set: 1 }), pulsed({ clear: 1 })]).toEqual([1n, 0n]);
    expect(() => new Simulator(gates(true)).set('set', 1)).toThrow('a loop through `other`, `q` never settles');
  });

  it('stops a long run at the cycle of a failed assertion', () => {
    const m = new RtlNetlist('m');
    const clk = m.input('clk');
    const count = m.sig('count', uint(20), { clk, defVal: 0 });
    count.assign(count.add(1));
    m.assert(count.ne(70_000), 'too far', { clk });
    const sim = new Simulator(m);
    expect(() => sim.tick(100_000)).toThrow(/failed in cycle 70000: too far\n {2}--> .*wasm.test.ts:\d+/);
    sim.tick(5);
    expect(sim.get('count')).toBe(70_006n);
  });

  it('exposes state that was never reset, with seeded random power-up values', () => {
    const m = new RtlNetlist('m');
    m.sig('loose', uint(70), { clk: m.input('clk') });
    m.sig('half', uint(8), { clk: m.input('other'), defVal: constant('xxxx0101') });
    const values = (seed?: number) => ['loose', 'half'].map((name) => new Simulator(m, { seed }).get(name));
    expect(values()).toEqual([0n, 5n]);
    expect(values(1)).toEqual(values(1));
    expect(values(1)[0]).not.toBe(values(2)[0]);
    expect([1, 2, 3].map((seed) => values(seed)[1] & 15n)).toEqual([5n, 5n, 5n]);
  });

  it('refuses a division that is too wide, and falls back on nothing', () => {
    const huge = design('huge', (m) => {
      const r = m.sig('r', uint(2000), { clk: m.input('clk') });
      r.assign(r.div(m.input('a', uint(2000))));
      return undefined;
    });
    expect(() => new Simulator(huge)).toThrow('does `div` on up to 1024 bits');
  });
});
