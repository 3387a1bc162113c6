import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import {
  array,
  connect,
  defineModule,
  emit,
  enumeration,
  flip,
  input,
  mux,
  output,
  pipeline,
  RtlNetlist,
  stateMachine,
  stream,
  struct,
  uint,
  union,
  vec,
} from '../../../index.js';
import { diagnosticOf } from '../../support/errors.js';

const here = fileURLToPath(import.meta.url);
const lines = readFileSync(here, 'utf8').split('\n');

const Point = struct({ x: uint(4), y: uint(4) });
const Mode = enumeration('Mode', ['Off', 'On']);
const Maybe = union('Maybe', { None: null, Some: Point });
const child = defineModule('child', (m) => m.io({ a: input(Point), sink: flip(stream(uint(4))) }), { blackBox: true });

function partsOf(m: RtlNetlist) {
  const clk = m.input('clk');
  const domain = m.domain({ clk });
  return {
    m,
    clk,
    domain,
    bit: m.input('c'),
    nibble: m.sig('nibble', uint(4)),
    point: m.sig('point', Point),
    mode: m.sig('mode', Mode),
    maybe: m.sig('maybe', Maybe),
    list: m.sig('list', array(Point, 2)),
    link: m.bundle('link', stream(uint(4))),
    ram: m.memory('ram', Point, 4),
    machine: stateMachine(domain, 'state', ['Idle', 'Busy']),
    ...pipeline(domain, ['early', 'late']),
  };
}

type Parts = ReturnType<typeof partsOf>;

const slips: [string, RegExp, ((own: Parts, other: Parts) => unknown)[]][] = [
  [
    'a signal of another netlist',
    /belongs to.*; .*port/,
    [
      (own, other) => own.nibble.assign(other.nibble),
      (own, other) => own.nibble.add(other.nibble),
      (own, other) => own.point.assign(other.point),
      (own, other) => own.point.eq(other.point),
      (own, other) => own.maybe.assign({ Some: other.point }),
      (own, other) => own.list.at(other.bit),
      (own, other) => mux(other.bit, own.point, { x: 0, y: 0 }),
      (own, other) => connect(own.link, other.link),
      (own, other) => own.early.put('value', other.point),
      (own, other) => own.late.stallIf(other.bit),
      (own, other) => pipeline(own.domain, ['only'], { from: other.link }),
      (own, other) => pipeline(own.domain, ['only'], { into: other.link }),
      (own, other) => own.ram.read(other.bit),
      (own, other) => own.m.instance('u', child(), { a: other.point }),
    ],
  ],
  [
    'a literal that does not fit',
    /16 does not fit.*; .+/,
    [
      (own) => own.nibble.assign(16),
      (own) => own.point.assign({ x: 0, y: 16 }),
      (own) => own.maybe.assign({ Some: { x: 16, y: 0 } }),
      (own) => own.list.shiftUp({ x: 16, y: 0 }),
      (own) => own.domain.reg('r', Point, { x: 16, y: 0 }),
      (own) => own.machine.moore(own.nibble, { Idle: 0, Busy: 16 }),
      (own) => own.m.memory('rom', Point, 2, { init: [{ x: 16, y: 0 }] }),
      (own) => own.m.io({ o: output(uint(4), { nopVal: 16 }) }),
      (own) => own.m.instance('u', child(), { a: { x: 16, y: 0 } }),
    ],
  ],
  [
    'a signal used as a number',
    /not a JavaScript number; .+|; .*give a JavaScript number/,
    [
      (own) => own.nibble + 1,
      (own) => own.point.x < 3,
      (own) => own.point + 1,
      (own) => own.mode > 0,
      (own) => own.maybe * 2,
      (own) => own.list + 1,
      (own) => own.early.put('value', own.nibble) + 1,
      (own) => uint(own.nibble),
      (own) => own.nibble.slice(own.nibble, 0),
      (own) => own.list.chunks(own.nibble),
    ],
  ],
  [
    'an async callback',
    /async.*; await/,
    [
      (own) => own.m.if(own.bit, async () => {}),
      (own) => own.m.switch(own.bit).case(0, async () => {}),
      (own) => own.mode.match({ Off: async () => {}, On: () => {} }),
      (own) => own.maybe.match({ None: () => {}, Some: async () => {} }),
      (own) => own.machine.states({ default: async () => {} }),
      (own) => own.list.map(async ({ x }) => x),
      (own) => own.list.all(async ({ x }) => x.eq(0)),
      () => defineModule('late', async (m) => m.io({}))(),
    ],
  ],
  [
    'a duplicate name',
    /already has.*; .+/,
    [
      (own) => own.m.sig('nibble'),
      (own) => own.m.sig('point_x'),
      (own) => own.m.sig('point', Point),
      (own) => own.m.sig('point', array(uint(1), 2)),
      (own) => own.m.sig('point'),
      (own) => own.m.sig('nibble', Point),
      (own) => own.m.io({ link: stream(uint(4)) }),
      (own) => own.m.memory('ram', uint(1), 2),
      (own) => stateMachine(own.domain, 'state', ['A', 'B']),
      (own) => pipeline(own.domain, ['early']),
      (own) => [1, 2].map(() => own.early.put('value', own.point)),
      (own) => [1, 2].map(() => own.m.instance('u', child(), { a: own.point })),
    ],
  ],
  [
    'a missing connection',
    /no connection for `a_x`.*; connect|`u_sink_\w+`.*; .+/,
    [
      (own) => own.m.instance('u', child(), { sink: own.link }),
      (own) => own.m.instance('u', child(), { a: { x: 0, y: 0 } }) && emit(own.m, 'verilog'),
    ],
  ],
  [
    'a value where a function belongs',
    /takes a function; .*=>/,
    [
      (own) => own.m.if(own.bit, own.nibble.assign(1)),
      (own) => own.machine.states({ Idle: own.machine.goto('Busy'), default: () => {} }),
      (own) => own.mode.match({ Off: () => {}, default: own.nibble.assign(1) }),
      (own) => own.maybe.match({ None: own.m.if(own.bit, () => {}), Some: () => {} }),
    ],
  ],
];

describe.each(slips)('%s', (_, advice, actions) => {
  it.each(actions.map((action) => [String(action).replace(/\s+/g, ' '), action]))('%s', (_, action) => {
    const own = partsOf(new RtlNetlist('top'));
    const other = partsOf(new RtlNetlist('other'));
    const { message, help, spans } = diagnosticOf(() => action(own, other));
    expect(`${message}; ${help ?? ''}`).toMatch(advice);
    expect(spans[0].file).toBe(here);
    expect(lines[spans[0].line - 1]).toMatch(/^ +\(.*\) => /);
  });
});

it("locates all that the language layer builds in the user's code", () => {
  const { m, clk, bit, nibble, point, mode, maybe, list, link, ram, machine, early, late } = partsOf(
    new RtlNetlist('top'),
  );
  list.at(bit).assign(late.get(early.put('value', point)));
  late.stallIf(bit);
  m.if(bit, () => late.flushIf(bit));
  mode.match({ Off: () => machine.goto('Busy'), On: () => maybe.assign('None') });
  maybe.match({ None: () => {}, Some: (inner) => ram.write(0, inner, { clk }) });
  machine.moore(nibble, { Idle: 0, Busy: 1 });
  vec([bit, bit]).map((index) => ram.read(index));
  connect(link, m.instance('u', child(), { a: point }).sink);
  const located = [...m.signals, ...m.statements].filter(({ location }) => location);
  expect(located.length).toBeGreaterThan(50);
  expect(new Set(located.map(({ location }) => location.file))).toEqual(new Set([here]));
});
