/** Parts that select one of several things: decoders, encoders, multiplexers and an arbiter. */

import { bitType, uint } from '../ir/core/types.js';
import { mux } from '../ir/language/declare.js';
import { defineModule } from '../ir/language/module.js';
import { input, output } from '../ir/language/ports.js';
import { assign, fromBits, type Shape } from '../ir/language/shapes.js';
import { array } from '../ir/language/vec.js';
import type { RtlNetlist } from '../ir/netlist.js';
import { anyShape, checked, choice, flag, indexType, size } from './parameters.js';
import { clk, rst } from './ports.js';

/** Sets bit `index` of `count`. An index out of range sets none. */
export const decoder = defineModule(
  'decoder',
  <N extends number>(m: RtlNetlist, parameters: { count: N }) => {
    const { count } = checked(m, parameters, { count: size });
    const io = m.io({
      enable: input(bitType, { doc: 'While 0, no bit is set.' }),
      index: input(indexType(count), { doc: 'Which bit to set.' }),
      one_hot: output(uint(count), { doc: 'That bit alone, or none if it is out of range.' }),
    });
    io.one_hot.assign(io.enable.resize(count).shl(io.index));
    return io;
  },
  { doc: 'A binary to one-hot decoder.' },
);

/** The position of the `'lowest'` bit that is set, or with `priority` of the `'highest'`. */
export const priorityEncoder = defineModule(
  'priority_encoder',
  <N extends number>(m: RtlNetlist, parameters: { count: N; priority?: 'lowest' | 'highest' }) => {
    const { count, priority = 'lowest' } = checked(m, parameters, {
      count: size,
      priority: choice('lowest', 'highest'),
    });
    const io = m.io({
      requests: input(uint(count), { doc: 'One bit for each requester.' }),
      index: output(indexType(count), { doc: `The ${priority} bit that is set, or 0 if none is.` }),
      valid: output(bitType, { doc: 'Some bit is set.' }),
    });
    const positions = Array.from({ length: count }, (_, rank) => (priority === 'lowest' ? rank : count - 1 - rank));
    const [first, ...others] = positions;
    let chain = m.if(io.requests.bit(first), () => io.index.assign(first));
    for (const position of others) chain = chain.elseIf(io.requests.bit(position), () => io.index.assign(position));
    chain.else(() => io.index.assign(0));
    io.valid.assign(io.requests.reduceOr());
    return io;
  },
  { doc: 'A priority encoder.' },
);

/** Passes one of `count` values. An index out of range gives zeros. */
export const multiplexer = defineModule(
  'multiplexer',
  <S extends Shape>(m: RtlNetlist, parameters: { shape: S; count: number }) => {
    const { shape, count } = checked(m, parameters, { shape: anyShape, count: size });
    const io = m.io({
      index: input(indexType(count), { doc: 'Which input to pass.' }),
      inputs: input(array(shape, count), { doc: 'The values to choose from.' }),
      data: output(shape, { doc: 'That input, or zeros if it is out of range.' }),
    });
    assign(io.data, io.inputs.at(io.index));
    return io;
  },
  { doc: 'A multiplexer.' },
);

/** Steers a value to one of `count` outputs. The others are zeros. */
export const demultiplexer = defineModule(
  'demultiplexer',
  <S extends Shape>(m: RtlNetlist, parameters: { shape: S; count: number }) => {
    const { shape, count } = checked(m, parameters, { shape: anyShape, count: size });
    const io = m.io({
      index: input(indexType(count), { doc: 'Which output gets the value.' }),
      data: input(shape, { doc: 'The value to steer.' }),
      outputs: output(array(shape, count), { doc: 'The value at that index, and zeros elsewhere.' }),
    });
    for (const [position, each] of [...io.outputs].entries()) {
      m.if(io.index.eq(position), () => assign(each, io.data)).else(() => assign(each, fromBits(shape, 0)));
    }
    return io;
  },
  { doc: 'A demultiplexer.' },
);

/** The lit segments of 0 to 9, A, b, C, d, E and F, with `a` as bit 0. */
const glyphs = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f, 0x77, 0x7c, 0x39, 0x5e, 0x79, 0x71];

/** Shows a hexadecimal digit. `activeLow` suits a display with a common anode. */
export const sevenSegmentDecoder = defineModule(
  'seven_segment_decoder',
  (m: RtlNetlist, parameters: { activeLow?: boolean }) => {
    const { activeLow } = checked(m, parameters, { activeLow: flag });
    const io = m.io({
      digit: input(uint(4), { doc: 'The digit to show.' }),
      segments: output(uint(7), { doc: `Segments a to g from bit 0 up. A ${activeLow ? 0 : 1} lights one.` }),
    });
    const cases = m.switch(io.digit);
    for (const [digit, lit] of glyphs.entries()) {
      cases.case(digit, () => io.segments.assign(activeLow ? lit ^ 0x7f : lit));
    }
    return io;
  },
  { doc: 'A hexadecimal seven-segment decoder.' },
);

/** Grants the first request after the one served last, within the same cycle. After reset, bit 0 comes first. */
export const roundRobinArbiter = defineModule(
  'round_robin_arbiter',
  <N extends number>(m: RtlNetlist, parameters: { count: N }) => {
    const { count } = checked(m, parameters, { count: size });
    const io = m.io({
      clk,
      rst,
      enable: input(bitType, { doc: 'The granted request is served on this edge, and goes to the back of the line.' }),
      requests: input(uint(count), { doc: 'One bit for each requester.' }),
      grants: output(uint(count), { doc: 'One of the requests, if there is any.' }),
    });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const ahead = domain.reg('ahead', uint(count), 0, { doc: 'The bits above the one served last.' });
    const waiting = m.wire('waiting', io.requests.and(ahead));
    const candidates = m.wire('candidates', mux(waiting.ne(0), waiting, io.requests));
    // Negating keeps the lowest bit that is set, and inverts those above it.
    const negated = m.wire('negated', candidates.neg());
    io.grants.assign(candidates.and(negated));
    m.if(io.enable.and(io.requests.ne(0)), () => ahead.assign(candidates.xor(negated)));
    return io;
  },
  { doc: 'A round-robin arbiter.' },
);
