/** Parts that take items from a `sink` stream and give items to a `source` stream, on one clock. */

import { bitType, uint } from '../ir/core/types.js';
import { defineModule } from '../ir/language/module.js';
import { fires, output } from '../ir/language/ports.js';
import { assign, fromBits, type Shape, toBits } from '../ir/language/shapes.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { following, shifted } from './next-values.js';
import { anyShape, checked, choice, indexType, size } from './parameters.js';
import { clk, rst, sinkOf, sourceOf } from './ports.js';

/** A queue of exactly `depth` items. An item shows at `source` one cycle after it enters an empty queue. */
export const fifo = defineModule(
  'fifo',
  <S extends Shape>(m: RtlNetlist, parameters: { shape: S; depth: number }) => {
    const { shape, depth } = checked(m, parameters, { shape: anyShape, depth: size });
    const io = m.io({
      clk,
      rst,
      sink: sinkOf(shape),
      source: sourceOf(shape),
      level: output(indexType(depth + 1), { doc: 'How many items are held.' }),
    });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const items = m.memory('items', uint(shape.width), depth);
    const idle = { 'unused-signal': { level: 'allow', reason: 'items of no bits need no address' } } as const;
    const lints = shape.width === 0 ? idle : undefined;
    const head = domain.reg('head', indexType(depth), 0, { doc: 'Where the oldest item is.', lints });
    const tail = domain.reg('tail', indexType(depth), 0, { doc: 'Where the next item goes.', lints });
    const held = domain.reg('held', io.level.type, 0);
    const push = m.wire('push', fires(io.sink));
    const pop = m.wire('pop', fires(io.source));

    items.write(tail, toBits(io.sink.data), { clk: io.clk, enable: push });
    m.if(push, () => tail.assign(following(tail, depth)));
    m.if(pop, () => head.assign(following(head, depth)));
    m.if(push.and(pop.not()), () => held.assign(held.add(1))).elseIf(pop.and(push.not()), () =>
      held.assign(held.sub(1)),
    );

    // Reading at the head's next value hides the cycle that a block RAM takes.
    const oldest = items.read(head.next, { clk: io.clk, collision: 'new', name: 'oldest' });
    assign(io.source.data, fromBits(shape, oldest));
    io.source.valid.assign(held.ne(0));
    io.sink.ready.assign(held.ne(depth));
    io.level.assign(held);
    return io;
  },
  { doc: 'A first-in, first-out queue.' },
);

/** Cuts every combinational path of a stream, `ready` too, and still moves an item on each cycle. */
export const skidBuffer = defineModule(
  'skid_buffer',
  <S extends Shape>(m: RtlNetlist, parameters: { shape: S }) => {
    const { shape } = checked(m, parameters, { shape: anyShape });
    const io = m.io({ clk, rst, sink: sinkOf(shape), source: sourceOf(shape) });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const front = domain.reg('front', shape);
    const occupied = domain.reg('occupied', bitType, 0);
    const spare = domain.reg('spare', shape, undefined, { doc: 'Catches the item that arrives as a stall begins.' });
    const hasRoom = domain.reg('has_room', bitType, 1);

    m.if(hasRoom, () => assign(spare, io.sink.data));
    m.if(io.source.ready.or(occupied.not()), () => {
      m.if(hasRoom, () => assign(front, io.sink.data)).else(() => assign(front, spare));
      occupied.assign(io.sink.valid.or(hasRoom.not()));
      hasRoom.assign(1);
    }).elseIf(io.sink.valid, () => hasRoom.assign(0));

    assign(io.source.data, front);
    io.source.valid.assign(occupied);
    io.sink.ready.assign(hasRoom);
    return io;
  },
  { doc: 'A stream stage whose outputs all come from registers.' },
);

interface SerialParameters<W> {
  width: W;
  /** Which end of a word travels first. `'lsb'` by default. */
  first?: 'lsb' | 'msb';
}

const serialRules = { width: size, first: choice('lsb', 'msb') };

/** Sends each word as `width` bits, with no gap between words. */
export const serializer = defineModule(
  'serializer',
  <W extends number>(m: RtlNetlist, parameters: SerialParameters<W>) => {
    const { width, first = 'lsb' } = checked(m, parameters, serialRules);
    const io = m.io({ clk, rst, sink: sinkOf(uint(width)), source: sourceOf(bitType) });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const word = domain.reg('word', uint(width));
    const remaining = domain.reg('remaining', indexType(width + 1), 0, { doc: 'Bits still to send.' });

    m.if(fires(io.sink), () => {
      word.assign(io.sink.data);
      remaining.assign(width);
    }).elseIf(fires(io.source), () => {
      word.assign(first === 'lsb' ? word.shr(1) : word.shl(1));
      remaining.assign(remaining.sub(1));
    });

    io.source.data.assign(first === 'lsb' ? word.lsb() : word.msb());
    io.source.valid.assign(remaining.ne(0));
    io.sink.ready.assign(remaining.eq(0).or(remaining.eq(1).and(io.source.ready)));
    return io;
  },
  { doc: 'Turns a stream of words into a stream of bits.' },
);

/** Gathers `width` bits into each word, with no gap between words. */
export const deserializer = defineModule(
  'deserializer',
  <W extends number>(m: RtlNetlist, parameters: SerialParameters<W>) => {
    const { width, first = 'lsb' } = checked(m, parameters, serialRules);
    const io = m.io({ clk, rst, sink: sinkOf(bitType), source: sourceOf(uint(width)) });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const word = domain.reg('word', uint(width));
    const gathered = domain.reg('gathered', indexType(width + 1), 0, { doc: 'Bits of the word so far.' });
    const push = m.wire('push', fires(io.sink));

    m.if(push, () => word.assign(shifted(word, first === 'lsb' ? 'right' : 'left', io.sink.data)));
    m.if(fires(io.source), () => gathered.assign(push.resize(gathered.width))).elseIf(push, () =>
      gathered.assign(gathered.add(1)),
    );

    io.source.data.assign(word);
    io.source.valid.assign(gathered.eq(width));
    io.sink.ready.assign(io.source.valid.not().or(io.source.ready));
    return io;
  },
  { doc: 'Turns a stream of bits into a stream of words.' },
);
