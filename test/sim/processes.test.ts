import { describe, expect, it, vi } from 'vitest';
import counter from '../../examples/counter.js';
import { enumeration, Simulator, struct, uint } from '../../index.js';
import { dualClockFifo, fifo } from '../../lib/index.js';
import { design } from '../support/designs.js';

const upTo = (count) => Array.from({ length: count }, (_, index) => BigInt(index));

describe.each(['wasm', 'interpreter'])('on the %s engine', (engine) => {
  const simulate = (netlist) => new Simulator(netlist, { engine });
  const counting = (netlist = counter()) => {
    const sim = simulate(netlist);
    sim.set('en', 1);
    return sim;
  };

  describe('processes', () => {
    it.each([false, true])('read what flip-flops sample, in any order (reversed: %s)', async (reversed) => {
      const sim = simulate(
        design('delay', (m) => {
          const q = m.sig('r', uint(8), { clk: m.input('clk'), defVal: 9 });
          q.assign(m.input('d', uint(8)));
          return { q };
        }),
      );
      const seen = [];
      const each = (action) => async (bench) => {
        for (const step of [1, 2, 3]) {
          await bench.cycles();
          action(step);
        }
      };
      const both = [each((step) => sim.set('d', step)), each(() => seen.push([sim.time, sim.get('d'), sim.get('q')]))];
      await sim.run((bench) => Promise.all((reversed ? both.reverse() : both).map((process) => process(bench))));
      expect(seen).toEqual([
        [5, 0n, 9n],
        [15, 1n, 0n],
        [25, 2n, 1n],
      ]);
      expect([sim.get('d'), sim.get('q')]).toEqual([3n, 2n]);
    });

    it('wait for edges, conditions and delays, and a later run goes on in step', async () => {
      const m = counter();
      m.output('four').assign(m.findSignal('q').bit(2));
      const sim = counting(m);
      const log = [];
      const note = () => log.push([sim.time, Number(sim.get('q'))]);
      const result = await sim.run(async (bench) => {
        await bench.falling('clk').then(note);
        await bench.rising('four').then(note);
        await bench.falling('four').then(note);
        await bench.until(() => sim.get('q') === 10n).then(note);
        await bench.until(() => true).then(note);
        await bench.delay(10).then(note);
        await bench.delay(0).then(note);
        await bench.cycles(3).then(note);
        return 'done';
      });
      await sim.run((bench) => bench.rising('clk').then(note));
      expect(result).toBe('done');
      expect(log).toEqual([
        [10, 1],
        [35, 4],
        [75, 8],
        [95, 10],
        [95, 10],
        [105, 10],
        [105, 11],
        [135, 13],
        [145, 14],
      ]);
      expect(sim.cycle).toBe(14);
    });

    it('hold time still through any depth of awaits, also under fake timers', async () => {
      vi.useFakeTimers();
      const sim = counting();
      const times = await sim
        .run(async (bench) => {
          const slow = bench.fork(async () => {
            for (let turn = 0; turn < 500; turn++) await null;
            await bench.cycles();
            return sim.time;
          });
          await bench.cycles(2);
          return [await slow, sim.time];
        })
        .finally(() => vi.useRealTimers());
      expect(times).toEqual([5, 15]);
    });

    it('run clocks of their own periods and phases, whose common edges are one instant', async () => {
      const sim = simulate(
        design('swap', (m) => {
          const [x, y] = ['a', 'b'].map((name, defVal) => m.sig(`in_${name}`, uint(1), { clk: m.input(name), defVal }));
          x.assign(y);
          y.assign(x);
          return { x, y };
        }),
      );
      const rises = { a: [], b: [] };
      await sim.run(
        async (bench) => {
          for (const name of ['a', 'b']) {
            bench.fork(async () => {
              for (;;) await bench.rising(name).then(() => rises[name].push(sim.time));
            });
          }
          await bench.delay(6);
          expect([sim.get('x'), sim.get('y')]).toEqual([1n, 0n]);
          await bench.delay(14);
        },
        { clocks: { a: 7, b: { period: 4, phase: 2 } } },
      );
      expect(rises).toEqual({ a: [4, 11, 18], b: [4, 8, 12, 16, 20] });
    });

    it.each([
      [
        'expected 1n to be 2n',
        (bench, sim) => {
          bench.fork(() => bench.cycles(2).then(() => expect(sim.get('q')).toBe(2n)));
          return bench.cycles(9);
        },
      ],
      [
        'timed out at time 50, waiting for `() => sim.time < 0`',
        (bench, sim) => bench.until(() => sim.time < 0),
        { timeout: 50 },
      ],
      [
        'deadlock at time 0: no clock runs and no delay is left, waiting for `en` to fall',
        (bench) => bench.falling('en'),
        { clocks: {} },
      ],
      ['deadlock at time 0: the run has not ended', () => new Promise(() => {})],
      [
        'never let time pass',
        async (bench) => {
          for (;;) await bench.delay(0);
        },
      ],
      ['`tick` cannot be called during a run', async (_, sim) => sim.tick()],
      ['`snapshot` cannot be called', async (_, sim) => sim.snapshot()],
      ['`run` cannot be called', (_, sim) => sim.run(async () => {})],
      ['`clk` is a clock of this run', async (_, sim) => sim.set('clk', 1)],
      ['`q` has 8 bits, so it has no edges', (bench) => bench.rising('q')],
      ['`en` is no clock of this run', (bench) => bench.cycles(1, 'en')],
      ['several clocks, so name one', (bench) => bench.cycles(), { clocks: { clk: 2, rst: 4 } }],
      ['cannot be async', (bench) => bench.until(async () => false)],
      ['a delay is a whole number from 0', (bench) => bench.delay(-1)],
      ['the period of `clk` is a whole number from 2', async () => {}, { clocks: { clk: 1 } }],
      ['no option `timeOut`', async () => {}, { timeOut: 1 }],
    ])('reject the run, and leave the simulator usable: %s', async (message, process, options) => {
      const sim = counting();
      await expect(sim.run((bench) => process(bench, sim), options)).rejects.toThrow(message);
      sim.set('rst', 1);
      sim.tick();
      expect(sim.get('q')).toBe(0n);
    });

    it('end at a failed assertion, and cannot wait afterwards', async () => {
      const m = counter();
      m.assert(m.findSignal('q').ne(3), 'three', { clk: m.findSignal('clk') });
      const sim = counting(m);
      const kept = await sim.run(async (bench) => bench);
      expect(() => kept.cycles()).toThrow('has ended');
      await expect(sim.run((bench) => bench.cycles(9))).rejects.toThrow('in cycle 3: three');
    });
  });

  describe('streams', () => {
    it('carry structs between two clocks, whatever the stalls', async () => {
      const shape = struct({ kind: enumeration('Kind', ['Even', 'Odd']), id: uint(40) });
      const items = upTo(40).map((id) => ({ kind: id % 2n ? 'Odd' : 'Even', id }));
      const timeFor = async (seed) => {
        const sim = simulate(dualClockFifo({ shape, depth: 4 }));
        const lists = await sim.run(
          async (bench) => {
            const seen = ['sink', 'source'].map((name) => bench.monitor(name, { clock: `${name}_clk` }));
            bench.send('sink', items, { clock: 'sink_clk', stalls: { chance: 0.6, seed } });
            return [await bench.receive('source', 40, { clock: 'source_clk', stalls: [1, 0, 0] }), ...seen];
          },
          { clocks: { sink_clk: 10, source_clk: { period: 7, phase: 1 } } },
        );
        expect(lists).toEqual([items, items, items]);
        return sim.time;
      };
      const first = await timeFor(1);
      expect(await timeFor(1)).toBe(first);
      expect(await timeFor(2)).not.toBe(first);
    });

    it.each([
      [[0], 10],
      [[0, 1, 1], 30],
    ])('send with stalls %j once in %i', async (stalls, gap) => {
      const sim = simulate(fifo({ shape: uint(8), depth: 8 }));
      await sim.run((bench) => bench.send('sink', upTo(4), { stalls }));
      expect([sim.time, sim.get('level'), sim.get('sink_valid')]).toEqual([5 + 3 * gap, 4n, 0n]);
      expect(await sim.run((bench) => bench.receive('source', 3))).toEqual(upTo(3));
      sim.tick(3);
      expect(sim.get('level')).toBe(1n);
    });

    it.each([
      [
        '`source`, which gave 1 of 2 items',
        (bench) => Promise.all([bench.send('sink', [1]), bench.receive('source', 2)]),
      ],
      ['`sink` to take item', (bench) => bench.send('sink', upTo(9))],
      ['another `send` still drives', (bench) => Promise.all([bench.send('sink', [1]), bench.send('sink', [2])])],
      ['cannot drive `source_valid`', (bench) => bench.send('source', [1])],
      ['cannot be set to 256', (bench) => bench.send('sink', [256])],
      ['did you mean `sink_valid`', (bench) => bench.send('snk', [1])],
      ['at least one 0', (bench) => bench.receive('source', 1, { stalls: [1] })],
      ['from 0 to below 1', (bench) => bench.receive('source', 1, { stalls: { chance: 1 } })],
    ])('say what is wrong: %s', (message, process) =>
      expect(simulate(fifo({ shape: uint(8), depth: 2 })).run(process, { timeout: 200 })).rejects.toThrow(message),
    );
  });
});
