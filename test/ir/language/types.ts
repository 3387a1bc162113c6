/**
 * What the type checker must accept and refuse. `types.test.ts` runs it on this file, and each `@ts-expect-error` is
 * itself an error if the next line has none.
 */
import {
  array,
  assign,
  connect,
  defineModule,
  enumeration,
  flip,
  input,
  mux,
  output,
  RtlNetlist,
  type RtlSignal,
  removeUnconnected,
  type Shape,
  Simulator,
  stateMachine,
  stream,
  struct,
  uint,
  union,
} from '../../../index.js';

export function widths(m: RtlNetlist, computed: number): void {
  const narrow = m.sig('narrow', uint(8));
  const wide = m.sig('wide', uint(16));
  const any = m.sig('any', uint(computed + 1));
  // @ts-expect-error 16 bits into 8
  narrow.assign(wide);
  // @ts-expect-error operands of two widths
  narrow.add(wide);
  // @ts-expect-error a condition of 8 bits
  m.if(narrow, () => {});
  // @ts-expect-error arms of two widths
  mux(narrow.eq(0), narrow, wide);
  // @ts-expect-error a sum keeps its width
  wide.assign(narrow.add(1));
  narrow.assign(wide.resize(8));
  narrow.assign(any);
  any.assign(wide);
  narrow.assign(wide.slice(7, 0));
}

const Colour = enumeration('Colour', ['Red', 'Green']);
const Pixel = struct({ colour: Colour, levels: array(uint(4), 2) });
const Command = union('Command', { Nop: null, Paint: Pixel });

export function aggregates(m: RtlNetlist): void {
  const pixel = m.sig('pixel', Pixel, { nopVal: { colour: 'Red', levels: [0, 1] } });
  const command = m.sig('command', Command);
  command.assign({ Paint: pixel });
  command.assign('Nop');
  command.match({ Nop: () => {}, Paint: (payload) => pixel.assign(payload) });
  pixel.colour.match({ Red: () => {}, default: () => {} });
  const level: RtlSignal<4> = pixel.levels.reduce((a, b) => a.max(b));
  // @ts-expect-error a missing field
  pixel.assign({ colour: 'Red' });
  // @ts-expect-error no such member
  pixel.colour.assign('Blue');
  // @ts-expect-error an element of the wrong width
  pixel.levels.at(0).assign(level.resize(5));
  // @ts-expect-error a match that leaves out a variant
  command.match({ Nop: () => {} });
  // @ts-expect-error a variant without its payload
  command.assign('Paint');
  const machine = stateMachine(m.domain({ clk: m.input('clk') }), 'state', ['Idle', 'Busy']);
  // @ts-expect-error no such state
  machine.goto('Done');
}

const adder = defineModule('adder', <W extends number>(m: RtlNetlist, { width }: { width: W }) => {
  const io = m.io({ a: input(uint(width)), b: input(uint(width)), sum: output(uint(width)) });
  io.sum.assign(io.a.add(io.b));
  return io;
});

const buffer = defineModule('buffer', <S extends Shape>(m: RtlNetlist, { shape }: { shape: S }) => {
  const io = m.io({ clk: input(), sink: flip(stream(shape)), source: stream(shape) });
  const held = m.domain({ clk: io.clk }).reg('held', shape);
  assign(held, io.sink.data);
  assign(io.source.data, held);
  return io;
});

export function instances(m: RtlNetlist, computed: number): void {
  const narrow = m.sig('narrow', uint(8));
  const wide = m.sig('wide', uint(16));
  const sum: RtlSignal<8> = m.instance('u', adder({ width: 8 }), { a: narrow, b: 1 }).sum;
  m.instance('u', adder({ width: computed }), { a: narrow, b: wide });
  // @ts-expect-error an input of the wrong width
  m.instance('u', adder({ width: 8 }), { a: wide, b: sum });
  // @ts-expect-error a missing input
  m.instance('u', adder({ width: 8 }), { a: narrow });
  // @ts-expect-error no such port
  m.instance('u', adder({ width: 8 }), { a: narrow, b: 1, total: narrow });
  // @ts-expect-error an output cannot drive a literal
  m.instance('u', adder({ width: 8 }), { a: narrow, b: 1, sum: 3 });
  // @ts-expect-error a missing parameter
  adder({});
  const [first, second] = ['first', 'second'].map((name) => m.instance(name, buffer({ shape: Pixel }), { clk: 0 }));
  connect(first.source, second.sink);
  second.source.data.colour.is('Red');
  // @ts-expect-error streams of two types
  connect(first.source, m.instance('third', buffer({ shape: uint(8) }), { clk: 0 }).sink);
}

export function simulators(): void {
  const sim = new Simulator(buffer({ shape: Pixel }));
  sim.set({ sink_valid: 1, source_ready: true, sink_data: { colour: 'Red', levels: [1, 2] } });
  const colour: 'Red' | 'Green' = sim.get('source_data').colour;
  const ready: bigint = sim.get('sink_ready');
  // @ts-expect-error no such port
  sim.set('sink_vaild', ready);
  // @ts-expect-error an output
  sim.set({ sink_ready: 1 });
  // @ts-expect-error a name where a struct belongs
  sim.set('sink_data', colour);
  // @ts-expect-error no such port
  sim.get('source');
  sim.signal('held_colour').number();
  sim.run(async (bench) => {
    const [first] = await bench.receive('source', 1);
    const received: 'Red' | 'Green' = first.colour;
    await bench.send('sink', [first, { colour: received, levels: [1, 2] }]);
    // @ts-expect-error a stream that leaves the design
    await bench.send('source', [first]);
    // @ts-expect-error a number where a struct belongs
    await bench.send('sink', [1]);
    // @ts-expect-error no such stream
    bench.monitor('snk');
  });
  const untyped = new Simulator(new RtlNetlist('any'));
  untyped.set('a', untyped.get('b') + 1n);
}

export function parameters(m: RtlNetlist): void {
  const sized = defineModule('sized', (inner, { width }: { width: number }) => inner.io({ a: input(uint(width)) }));
  const bare = defineModule('bare', (inner) => inner.io({ a: input() }));
  sized({ width: 4 });
  // @ts-expect-error the parameters are left out
  sized();
  // @ts-expect-error the module takes none
  bare({ width: 4 });
  const colour = m.sig('colour', Colour);
  colour.assign(mux(m.input('red'), 'Red', colour));
  // @ts-expect-error no such member
  mux(m.input('blue'), 'Blue', colour);
}

// The options of a built-in pass have the public type, as those of a user's pass do.
export const splitting: typeof removeUnconnected = { ...removeUnconnected, run: (_, { options }) => !!options.split };
