import { describe, expect, it } from 'vitest';
import {
  bundle,
  connect,
  defineModule,
  emit,
  fires,
  flip,
  input,
  output,
  pipeline,
  RtlNetlist,
  Simulator,
  stateMachine,
  stream,
  struct,
  uint,
} from '../../../index.js';
import { casesOf } from '../../support/designs.js';
import { generator } from '../../support/differential/random.js';
import { expectAgreement } from '../../support/differential.js';

const Pair = struct({ a: uint(8), b: uint(8) });

/** Computes (a + b) * 3 in three stages. The middle one can be stalled and flushed. */
const tripler = defineModule('tripler', (m) => {
  const io = m.io({
    clk: input(),
    rst: input(),
    hold: input(),
    drop: input(),
    sink: flip(stream(Pair)),
    source: stream(uint(8)),
  });
  const domain = m.domain({ clk: io.clk, syncRst: io.rst });
  const { add, triple, send } = pipeline(domain, ['add', 'triple', 'send'], { from: io.sink, into: io.source });
  const sum = add.put('sum', io.sink.data.a.add(io.sink.data.b));
  const twice = triple.put('twice', triple.get(sum).shl(1));
  triple.stallIf(io.hold);
  triple.flushIf(io.drop);
  m.if(io.hold.or(io.hold.not()), () => io.source.data.assign(send.get(sum).add(send.get(twice)))).else(() =>
    io.source.data.assign(0),
  );
  return io;
});

const offset = defineModule('offset', (m, { by }: { by: number }) => {
  const io = m.io({ sink: flip(stream(uint(8))), source: stream(uint(8)) });
  connect(io.sink, { ...io.source, data: m.sig('given', uint(8)) });
  io.source.data.assign(io.sink.data.add(by));
  return io;
});

const chain = defineModule('chain', (m) => {
  const io = m.io({ sink: flip(stream(uint(8))), source: stream(uint(8)) });
  const first = m.instance('first', offset({ by: 1 }), { sink: io.sink });
  const second = m.instance('second', offset({ by: 1 }), {});
  const third = m.instance('third', offset({ by: 5 }), {});
  const link = m.bundle('link', stream(uint(8)));
  connect(first.source, second.sink);
  connect(second.source, link);
  connect(link, third.sink);
  connect(third.source, io.source);
  return io;
});

const detector = defineModule('detector', (m, { encoding }: { encoding: 'binary' | 'one-hot' | 'gray' }) => {
  const io = m.io({
    clk: input(),
    rst: input(),
    bit: input(),
    found: output(uint(1), { nopVal: 0 }),
    seen: output(uint(2)),
  });
  const machine = stateMachine(m.domain({ clk: io.clk, syncRst: io.rst }), 'state', ['Idle', 'One', 'OneZero'], {
    encoding,
  });
  machine.states({
    Idle: () => m.if(io.bit, () => machine.goto('One')),
    One: () => m.if(io.bit.not(), () => machine.goto('OneZero')),
    OneZero: () => {
      io.found.assign(io.bit);
      m.if(io.bit, () => machine.goto('One')).else(() => machine.goto('Idle'));
    },
  });
  machine.moore(io.seen, { One: 1, OneZero: 2, default: 0 });
  return io;
});

describe('typed modules and bundles', () => {
  it('connect in one call, in both directions', () =>
    expectAgreement(
      casesOf(chain(), [
        {
          set: { sink_valid: 1, sink_data: 3, source_ready: 1 },
          expect: { source_data: 10, source_valid: 1, sink_ready: 1 },
        },
      ]),
    ));

  it('give one module for equal parameters', () => {
    expect(emit(chain(), 'verilog', { optimize: false }).text.match(/^module \w+/gm)).toEqual([
      'module offset',
      'module offset_2',
      'module chain',
    ]);
    const shaped = defineModule('shaped', (m, { shape }) => m.io({ a: input(shape) }));
    expect(shaped({ shape: struct({ a: uint(1) }), list: [1] })).toBe(
      shaped({ list: [1], shape: struct({ a: uint(1) }) }),
    );
    expect(shaped({ shape: uint(1), make: () => 1 })).not.toBe(shaped({ shape: uint(1), make: () => 1 }));
  });

  it('flip nested bundles', () => {
    const bus = bundle({ request: stream(uint(2)), reply: flip(stream(uint(1))) });
    const { ports } = defineModule('slave', (m) => m.io({ bus: flip(bus) }))();
    expect(ports.filter(({ direction }) => direction === 'output').map(({ name }) => name)).toEqual([
      'bus_request_ready',
      'bus_reply_valid',
      'bus_reply_data',
    ]);
  });

  it.each([
    [(m) => m.instance('u', detector({ encoding: 'gray' }), { clk: 0, rst: 0 }), 'has no connection for `bit`'],
    [(m) => m.instance('u', offset({ by: 1 }), { snik: {} }), 'did you mean `sink`?'],
    [
      (m) => m.instance('u', offset({ by: 1 }), { sink: { data: m.sig('wide', uint(9)) } }),
      'the port `sink_data` of `u` is uint(8)',
    ],
    [
      (m) => connect(...Object.values(m.io({ out: stream(uint(1)), in: flip(stream(uint(1))) }))),
      'the side that leads',
    ],
    [(m) => m.io({ a: uint(8) }), 'describe it with `input(type)`'],
    [
      (m) => emit(m.instance('u', offset({ by: 1 }), { source: m.io({ s: stream(uint(8)) }).s }) && m, 'verilog'),
      '`u_sink_valid`',
    ],
    [() => defineModule('late', async (m) => m.io({}))(), 'is async'],
  ])('say what is wrong (%#)', (slip, message) => expect(() => slip(new RtlNetlist('m'))).toThrow(message));
});

describe('a state machine', () => {
  it('has Moore and Mealy outputs in every encoding', () => {
    const vectors = [
      { set: { bit: 1 }, tick: 1, expect: { seen: 1, found: 0 } },
      { set: { bit: 0 }, tick: 1, expect: { seen: 2, found: 0 } },
      { set: { bit: 1 }, expect: { seen: 2, found: 1 } },
      { set: { rst: 1 }, tick: 1, expect: { seen: 0, found: 0 } },
    ];
    return expectAgreement(
      (['binary', 'one-hot', 'gray'] as const).flatMap((encoding) => casesOf(detector({ encoding }), vectors)),
    );
  });

  it('names its states when one bit holds them', () => {
    const m = new RtlNetlist('toggle');
    const clk = m.input('clk');
    const go = m.input('go');
    const y = m.output('y');
    const machine = stateMachine(m.domain({ clk }), 'state', ['Off', 'On']);
    machine.states({ Off: () => m.if(go, () => machine.goto('On')), On: () => machine.goto('Off') });
    machine.moore(m.output('code', uint(2)), { Off: 1, On: 2 });
    m.input('given', machine.shape).match({ Off: () => y.assign(go), On: () => y.assign(machine.is('On')) });
    expect(emit(m, 'verilog').text).toContain('state_Off:');
    expect(emit(m, 'vhdl').text).toContain('when state_Off =>');
    return expectAgreement(casesOf(m, [{ set: { go: 1 }, tick: 1, expect: { code: 2, y: 1 } }]));
  });

  it('reads as a case over its state names', () =>
    expect(emit(detector({ encoding: 'binary' }), 'verilog').text).toMatchInlineSnapshot(`
      "module detector (
        input  wire       clk,
        input  wire       rst,
        input  wire       bit_1,
        output reg        found,
        output reg  [1:0] seen
      );
        localparam [1:0] state_Idle = 2'd0;
        localparam [1:0] state_One = 2'd1;
        localparam [1:0] state_OneZero = 2'd2;

        reg [1:0] state = state_Idle;

        always @(posedge clk) begin
          if (rst) begin
            state <= state_Idle;
          end else begin
            case (state)
              state_Idle: begin
                if (bit_1) state <= state_One;
              end
              state_One: begin
                if (!bit_1) state <= state_OneZero;
              end
              default /* state_OneZero */: begin
                if (bit_1) state <= state_One;
                else state <= state_Idle;
              end
            endcase
          end
        end

        always @* begin
          found = 1'b0;
          case (state)
            state_Idle, state_One: ;
            default /* state_OneZero */: found = bit_1;
          endcase
        end

        always @* begin
          case (state)
            state_One: seen = 2'd1;
            state_OneZero: seen = 2'd2;
            default /* state_Idle */: seen = 2'd0;
          endcase
        end
      endmodule
      "
    `));
});

describe('a pipeline', () => {
  it('loses and repeats nothing under stalls and back-pressure', () => {
    const sim = new Simulator(tripler());
    const below = generator(1);
    const sent = [];
    const received = [];
    for (let cycle = 0; cycle < 1000; cycle++) {
      const busy = cycle < 990;
      const pair = { a: below(256), b: below(256) };
      sim.set({
        sink_data: pair,
        sink_valid: busy && below(4) > 0,
        hold: busy && below(4) === 0,
        source_ready: !busy || below(3) > 0,
      });
      if (sim.get('sink_valid') && sim.get('sink_ready')) sent.push(BigInt(((pair.a + pair.b) * 3) & 255));
      if (sim.get('source_valid') && sim.get('source_ready')) received.push(sim.get('source_data'));
      sim.tick();
    }
    expect(sent.length).toBeGreaterThan(300);
    expect(received).toEqual(sent);
  });

  it('takes an item a cycle, holds earlier stages, and flushes', () =>
    expectAgreement(
      casesOf(tripler(), [
        {
          set: { sink_valid: 1, sink_data_a: 1, source_ready: 1 },
          tick: 1,
          expect: { source_valid: 0, sink_ready: 1 },
        },
        { set: { sink_data_a: 2 }, tick: 1, expect: { source_valid: 1, source_data: 3, sink_ready: 1 } },
        { set: { sink_data_a: 3, hold: 1 }, tick: 1, expect: { source_valid: 0, sink_ready: 0 } },
        { set: { drop: 1 }, tick: 1, expect: { source_valid: 0 } },
        { set: { drop: 0, hold: 0 }, tick: 1, expect: { source_valid: 1, source_data: 9 } },
      ]),
    ));

  it('stalls for any of its reasons, inside a branch or not', () => {
    const m = new RtlNetlist('reasons');
    const why = m.input('why', uint(4));
    const { only } = pipeline(m.domain({ clk: m.input('clk') }), ['only']);
    only.stallIf(why.bit(0));
    m.if(why.bit(1), () => only.stallIf(why.bit(2)));
    only.stallIf(why.bit(3));
    m.output('moves').assign(only.fires);
    const vectors = Array.from({ length: 16 }, (_, why) => ({
      set: { why },
      expect: { moves: [0, 2, 4].includes(why) },
    }));
    return expectAgreement(casesOf(m, vectors, {}, 0));
  });

  it('refuses to carry a value backward', () => {
    const m = new RtlNetlist('m');
    const { first, second } = pipeline(m.domain({ clk: m.input('clk') }), ['first', 'second']);
    expect(() => first.get(second.put('late', fires(second)))).toThrow(
      '`late` arises in `second`, so `first` is too early',
    );
  });
});
