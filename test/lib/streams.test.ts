import { expect, test } from 'vitest';
import { Simulator, uint } from '../../index.js';
import * as lib from '../../lib/index.js';
import { generator } from '../support/differential/random.js';
import { expectAgreement } from '../support/differential.js';
import { bitOf, caseOf, clocked, upTo } from './models.js';
import { Packet } from './parts.js';

/**
 * A model of a queue. `split` cuts each incoming item into entries, and `join` makes an outgoing item of `group`
 * entries.
 */
function queueModel({ ready, split = (item) => [item], group = 1, join = ([item]) => item, more = (_) => ({}) }) {
  return {
    start: [],
    outputs: (held, set) => ({
      sink_ready: ready(held, set),
      source_valid: held.length >= group,
      ...(held.length >= group ? { source_data: join(held) } : {}),
      ...more(held),
    }),
    next(held, set) {
      const kept = held.length >= group && set.source_ready ? held.slice(group) : held;
      return set.rst ? [] : set.sink_valid && ready(held, set) ? [...kept, ...split(set.sink_data)] : kept;
    },
  };
}

test('the streams on one clock match their models, cycle by cycle', () =>
  expectAgreement([
    ...[1, 12].flatMap((width) => [
      clocked(lib.skidBuffer({ shape: uint(width) }), queueModel({ ready: ({ length }) => length < 2 })),
      ...[1, 2, 3, 4, 5].map((depth) =>
        clocked(
          lib.fifo({ shape: uint(width), depth }),
          queueModel({ ready: ({ length }) => length < depth, more: ({ length }) => ({ level: length }) }),
        ),
      ),
    ]),
    ...[1, 2, 3, 4].flatMap((width) =>
      ['lsb', 'msb'].flatMap((first) => {
        const order = first === 'lsb' ? upTo(width) : upTo(width).reverse();
        const sending = queueModel({
          ready: ({ length }, set) => length <= set.source_ready,
          split: (word) => order.map((at) => bitOf(word, at)),
        });
        const gathering = queueModel({
          ready: ({ length }, set) => length < width || set.source_ready,
          group: width,
          join: (bits) => order.reduce((sum, at, index) => sum + (bits[index] << BigInt(at)), 0n),
        });
        return [
          clocked(lib.serializer({ width, first }), sending, 6),
          clocked(lib.deserializer({ width, first }), gathering),
        ];
      }),
    ),
  ]));

test.each([
  ['the FIFO', lib.fifo({ shape: Packet, depth: 7 })],
  ['the skid buffer', lib.skidBuffer({ shape: Packet })],
])('%s loses and repeats no struct under back-pressure', (_, netlist) => {
  const sim = new Simulator(netlist);
  const below = generator(3);
  const sent = [];
  const received = [];
  for (let cycle = 0; cycle < 1020; cycle++) {
    const item = {
      last: BigInt(below(2)),
      offset: BigInt(below(32) - 16),
      lanes: [BigInt(below(8)), BigInt(below(8))],
    };
    const busy = cycle < 1000;
    const pressure = cycle % 100 < 50 ? 1 : 3;
    sim.set({ sink_data: item, sink_valid: busy && below(4) >= pressure, source_ready: !busy || below(4) < pressure });
    if (sim.get('sink_valid') && sim.get('sink_ready')) sent.push(item);
    if (sim.get('source_valid') && sim.get('source_ready')) received.push(sim.get('source_data'));
    sim.tick();
  }
  expect(sent.length).toBeGreaterThan(150);
  expect(received).toEqual(sent);
});

/** Checks a dual-clock FIFO against a queue while its clocks tick at random, and returns what was played as a case. */
function crossing(depth, stages) {
  const netlist = lib.dualClockFifo({ shape: uint(12), depth, stages });
  const sim = new Simulator(netlist);
  const below = generator(depth * stages);
  const vectors = [];
  const held = [];
  const play = (set) => {
    sim.set(set);
    vectors.push({ set });
  };
  const edge = (sink, source) => {
    play({ sink_clk: sink, source_clk: source });
    play({ sink_clk: 0, source_clk: 0 });
  };
  const codes = () => [sim.get('tail_gray'), sim.get('head_gray')];
  let moved = 0;
  let fullest = 0;
  const cycle = (sink, source, offer, take) => {
    play({ sink_valid: offer, sink_data: below(4096), source_ready: take });
    if (sim.get('source_valid')) expect(sim.get('source_data')).toBe(held[0]);
    if (sim.get('sink_ready')) expect(held.length).toBeLessThan(depth);
    if (source && take && sim.get('source_valid')) moved += held.splice(0, 1).length;
    if (sink && offer && sim.get('sink_ready')) fullest = Math.max(fullest, held.push(sim.get('sink_data')));
    const before = codes();
    edge(sink, source);
    for (const [at, code] of codes().entries()) expect((code ^ before[at]).toString(2)).toMatch(/^1?0*$/);
  };
  for (const [round, sinkShare] of [5, 9, 1, 5, 8, 2].entries()) {
    for (let step = 0; step < 150; step++) {
      const sink = below(10) < sinkShare;
      const together = below(6) === 0;
      cycle(sink || together, !sink || together, below(4) > 0, below(4) > 0);
    }
    if (round === 5) break;
    // The shortest reset there is, in either order.
    play({ sink_rst: 1, source_rst: 1 });
    edge(round % 2, 1 - (round % 2));
    edge(1 - (round % 2), round % 2);
    play({ sink_rst: 0, source_rst: 0 });
    held.length = 0;
  }
  for (let step = 0; step < depth + 2 * stages; step++) cycle(true, true, false, true);
  expect({ held, fullest, ready: sim.get('sink_ready') }).toEqual({ held: [], fullest: depth, ready: 1n });
  expect(moved).toBeGreaterThan(40);
  return caseOf(netlist, vectors);
}

test('the dual-clock FIFO loses and repeats nothing, and changes one pointer bit at a time', () =>
  expectAgreement([...[1, 2, 3, 4, 5, 6, 8, 11].map((depth) => crossing(depth, 2)), crossing(3, 3)]));
