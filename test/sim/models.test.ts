import { describe, expect, it } from 'vitest';
import { constant, defineModule, inout, input, output, Simulator, sint, uint } from '../../index.js';
import { design } from '../support/designs.js';

const box = (name, ports) => defineModule(name, (m) => m.io(ports), { blackBox: true })();
const scale = box('SCALE', { A: input(sint(8)), Y: output(sint(40)) });
const flop = box('FLOP', { C: input(), D: input(uint(8)), Q: output(uint(8)) });

const flopModel = (edge) => () => {
  let held = 0n;
  return {
    [edge]: {
      C: ({ D }) => {
        held = D;
      },
    },
    outputs: () => ({ Q: held }),
    save() {
      const kept = held;
      return () => {
        held = kept;
      };
    },
  };
};

describe.each(['wasm', 'interpreter'])('on the %s engine, a model', (engine) => {
  const simulate = (netlist, models) => new Simulator(netlist, { engine, models });
  const scaled = design('scaled', (m) => {
    const A = m.input('a', sint(8));
    const x = m.instance('first', scale, { A }, { parameters: { BY: 3, MODE: 'fast', MASK: constant(5, uint(3)) } }).Y;
    const y = m.instance('second', scale, { A: x.resize(8) }, { parameters: { BY: -2 } }).Y;
    m.assert(x.eq(A.resize(40).mul(3)), 'tripled');
    return { y };
  });
  const multiply = ({ parameters }) => ({ outputs: ({ A }) => ({ Y: A * BigInt(parameters.BY) }) });

  it('answers within a step, with the parameters of its instance', () => {
    const made = [];
    const sim = simulate(scaled, { SCALE: (instance) => made.push(instance) && multiply(instance) });
    sim.set('a', -7);
    expect(sim.get('y')).toBe(42n);
    expect(made).toEqual([
      { path: 'first', parameters: { BY: 3, MODE: 'fast', MASK: 5n } },
      { path: 'second', parameters: { BY: -2 } },
    ]);
  });

  it('is chosen by path before module, and can fail an assertion', () => {
    const sim = simulate(scaled, { SCALE: multiply, first: () => ({ outputs: ({ A }) => ({ Y: A }) }) });
    expect(() => sim.set('a', 1)).toThrow('tripled');
  });

  it.each(
    ['rising', 'falling'].flatMap((edge) => [
      [edge, false],
      [edge, true],
    ]),
  )('samples as a flip-flop does, at a %s edge (divided clock: %s), and through a snapshot', async (edge, divided) => {
    const m = design('twins', (m) => {
      const clk = m.input('clk');
      const register = (name, type, next, options) => {
        const made = m.sig(name, type, { clk, defVal: 0, ...options });
        made.assign(next(made));
        return made;
      };
      const C = divided ? register('half', uint(1), (half) => half.not()) : clk;
      const stage = (name, next) => register(name, uint(8), next, { clk: C, edge });
      const D = register('fast', uint(8), (fast) => fast.add(5)).add(stage('slow', (slow) => slow.add(1)));
      const first = m.instance('u', flop, { C, D }).Q;
      const twin = stage('twin', () => D);
      const second = m.instance('v', flop, { C, D: first }).Q;
      const twin2 = stage('twin2', () => twin);
      return { modelled: stage('last', () => second), real: stage('twin3', () => twin2) };
    });
    const sim = simulate(m, { FLOP: flopModel(edge) });
    const trace = () => Array.from({ length: 12 }, () => sim.tick() ?? [sim.get('modelled'), sim.get('real')]);
    sim.tick(3);
    const snapshot = sim.snapshot();
    const pairs = trace();
    expect(pairs.map(([modelled]) => modelled)).toEqual(pairs.map(([, real]) => real));
    expect(new Set(pairs.flat()).size).toBeGreaterThan(4);
    await sim.run((bench) => bench.cycles(2));
    sim.restore(snapshot);
    expect(trace()).toEqual(pairs);
  });

  const alone = design('alone', (m) => ({ q: m.instance('u', flop, { C: m.input('c'), D: m.input('d', uint(8)) }).Q }));

  it('gives `tick` its clock, and adds nothing to a trace', () => {
    const sim = simulate(alone, { FLOP: flopModel('rising') });
    const names = (each) => [...each.toggles().counts().keys()];
    sim.set('d', 4);
    sim.tick();
    expect(sim.get('q')).toBe(4n);
    sim.set({ c: 1, d: 6 });
    expect(sim.get('q')).toBe(6n);
    expect(names(sim)).toEqual(names(simulate(alone)));
  });

  it('drives and releases a bus', () => {
    const pad = box('PAD', { LOW: input(), PIN: inout(), SEEN: output() });
    const m = design('board', (m) => ({
      seen: m.instance('u', pad, { LOW: m.input('low'), PIN: m.inout('pin', uint(1), { pull: 'up' }) }).SEEN,
    }));
    const sim = simulate(m, { PAD: () => ({ outputs: ({ LOW, PIN }) => ({ PIN: LOW ? 0 : 'z', SEEN: PIN }) }) });
    const after = (inputs) => sim.set(inputs) ?? sim.get('seen');
    expect([{}, { low: 1 }, { low: 0 }, { pin: 0 }].map(after)).toEqual([1n, 0n, 1n, 0n]);
  });

  it('is named when its loop never settles', () => {
    const m = design('ring', (m) => {
      const D = m.sig('loop', uint(8));
      m.instance('u', flop, { C: 0, D, Q: D });
    });
    expect(() => simulate(m, { u: () => ({ outputs: ({ D }) => ({ Q: D ^ 1n }) }) })).toThrow(
      'through `u.Q` never settles',
    );
  });

  it.each([
    ['did you mean `FLOP`?', { FLIP: flopModel('rising') }],
    ['`models.u` must be a function', { u: {} }],
    ['has none of', { u: () => ({ output() {} }) }],
    ['has no input `D` of one bit', { u: () => ({ rising: { D() {} } }) }],
    ['in the model of `u`, `FLOP` has no output `D`', { u: () => ({ outputs: () => ({ D: 0 }) }) }],
    ['in the model of `u`, `Q` is uint(8) and cannot be set to 256', { u: () => ({ outputs: () => ({ Q: 256 }) }) }],
    ['must return an object', { u: () => ({ outputs: async () => ({ Q: 0 }) }) }],
    ['cannot hold the state of the model of `u`', { u: () => ({ rising: { C() {} } }) }],
  ])('is refused: %s', (message, models) => expect(() => simulate(alone, models).snapshot()).toThrow(message));
});
