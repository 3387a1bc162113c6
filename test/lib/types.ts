/** What the type checker must accept and refuse. Each `@ts-expect-error` is itself an error if the next line has none. */
import { connect, flip, input, type RtlNetlist, Simulator, stream, struct, uint } from '../../index.js';
import { adder, alu, decoder, dFlipFlop, fifo, jkFlipFlop, rom, trueDualPortRam, upCounter } from '../../lib/index.js';

export function widths(m: RtlNetlist): void {
  const clk = m.input('clk');
  const byte = m.sig('byte', uint(8));
  const word = m.sig('word', uint(16));
  const { sum } = m.instance('u', adder({ width: 8 }), { a: byte, b: 1, carry_in: 0 });
  byte.assign(sum);
  // @ts-expect-error 8 bits into 16
  word.assign(sum);
  // @ts-expect-error 16 bits into 8
  m.instance('u', alu({ width: 8 }), { operation: 'Add', a: word, b: 1 });
  // @ts-expect-error no such operation
  m.instance('u', alu({ width: 8 }), { operation: 'Divide', a: byte, b: 1 });
  // @ts-expect-error the count is the width
  word.assign(m.instance('u', decoder({ count: 8 }), { enable: 1, index: 0 }).one_hot);
  // @ts-expect-error 16 bits into 8
  m.instance('u', upCounter({ width: 8 }), { clk, rst: 0, enable: 1, load: 0, d: word });
  byte.assign(m.instance('u', rom({ width: 8, init: [1n, 2] }), { clk, address: 0, read_enable: 1 }).read_data);
  // @ts-expect-error 8 bits into 16
  word.assign(m.instance('u', trueDualPortRam({ width: 8, depth: 4 }), { clk }).a.read_data);
}

export function optionalPorts(m: RtlNetlist): void {
  const clk = m.input('clk');
  m.instance('u', dFlipFlop({ width: 1 }), { clk, d: 0 });
  m.instance('u', jkFlipFlop({ width: 1, preset: true, clear: true }), { clk, j: 0, k: 0, preset: 0, clear: 0 });
  // @ts-expect-error it has no `clear`
  m.instance('u', dFlipFlop({ width: 1, preset: true }), { clk, d: 0, preset: 0, clear: 0 });
  // @ts-expect-error `clear` is not connected
  m.instance('u', dFlipFlop({ width: 1, clear: true }), { clk, d: 0 });
  new Simulator(dFlipFlop({ width: 1, clear: true })).set({ clear: 1, d: 1 });
}

export function streams(m: RtlNetlist): void {
  const Pixel = struct({ level: uint(8) });
  const io = m.io({ clk: input(), sink: flip(stream(Pixel)), source: stream(Pixel), bytes: stream(uint(8)) });
  const queue = m.instance('u', fifo({ shape: Pixel, depth: 4 }), { clk: io.clk, rst: 0, sink: io.sink });
  connect(queue.source, io.source);
  // @ts-expect-error streams of two shapes
  connect(queue.source, io.bytes);
}
