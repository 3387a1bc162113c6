/**
 * Counters and shift registers. Each advances while `enable` is 1, and can be loaded. `rst` has priority over `load`,
 * and `load` has priority over `enable`.
 */

import { bitType, uint } from '../ir/core/types.js';
import { mux } from '../ir/language/declare.js';
import { defineModule } from '../ir/language/module.js';
import { type Io, input, output } from '../ir/language/ports.js';
import { vec } from '../ir/language/vec.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { maximalTaps } from './lfsr-taps.js';
import { shifted } from './next-values.js';
import { checked, choice, list, optional, type Rule, refuse, size } from './parameters.js';
import { clk, rst } from './ports.js';

function steppingPorts<W extends number>(width: W) {
  return {
    clk,
    rst,
    enable: input(bitType, { doc: 'Takes one step.' }),
    load: input(bitType, { doc: 'Loads d instead, whatever enable is.' }),
    d: input(uint(width), { doc: 'The value to load.' }),
    q: output(uint(width), { doc: 'The present value.' }),
  };
}

function step(
  m: RtlNetlist,
  io: Omit<Io<ReturnType<typeof steppingPorts<number>>>, symbol>,
  start: number | bigint,
  next: (state: RtlSignal) => RtlSignal,
): void {
  const state = m.sig('state', io.q.type, { clk: io.clk, syncRst: io.rst, defVal: start });
  m.if(io.load, () => state.assign(io.d)).elseIf(io.enable, () => state.assign(next(state)));
  io.q.assign(state);
}

const integer: Rule = optional({
  wanted: 'a whole number, or a bigint',
  accepts: (value) => typeof value === 'bigint' || Number.isSafeInteger(value),
});

function allOnes(width: number): bigint {
  return (1n << BigInt(uint(width).width)) - 1n;
}

function checkFits(m: RtlNetlist, name: string, value: number | bigint, lowest: number, width: number): void {
  if (value < lowest || value > allOnes(width)) refuse(m, name, `from ${lowest} to ${allOnes(width)}`, value);
}

/** Shifts `'left'`, toward the highest bit, or with `direction` `'right'`. Resets to 0. */
export const shiftRegister = defineModule(
  'shift_register',
  <W extends number>(m: RtlNetlist, parameters: { width: W; direction?: 'left' | 'right' }) => {
    const { width, direction = 'left' } = checked(m, parameters, { width: size, direction: choice('left', 'right') });
    const io = m.io({
      ...steppingPorts(width),
      serial_in: input(bitType, { doc: `Enters as the register shifts ${direction}.` }),
      serial_out: output(bitType, { doc: 'The bit that leaves on the next step.' }),
    });
    step(m, io, 0, (state) => shifted(state, direction, io.serial_in));
    io.serial_out.assign(direction === 'left' ? io.q.msb() : io.q.lsb());
    return io;
  },
  { doc: 'A shift register with parallel load.' },
);

interface CounterParameters<W> {
  width: W;
  /** The highest count. All ones by default. */
  max?: number | bigint;
}

function counter<W extends number>(m: RtlNetlist, parameters: CounterParameters<W>, direction: 'up' | 'down') {
  const { width, max = allOnes(width) } = checked(m, parameters, { width: size, max: integer });
  checkFits(m, 'max', max, 0, width);
  const start = direction === 'up' ? 0 : max;
  const io = m.io({ ...steppingPorts(width), last: output(bitType, { doc: `The next step wraps to ${start}.` }) });
  const full = BigInt(max) === allOnes(width);
  // A loaded value may lie above `max`.
  if (direction === 'down') io.last.assign(io.q.eq(0));
  else io.last.assign(BigInt(max) === 0n ? 1 : full ? io.q.eq(max) : io.q.ge(max));
  step(m, io, start, (state) => {
    const stepped = direction === 'up' ? state.add(1) : state.sub(1);
    return full ? stepped : mux(io.last, start, stepped);
  });
  return io;
}

/** Counts from 0 up to `max`, and again. Resets to 0. */
export const upCounter = defineModule(
  'up_counter',
  <W extends number>(m: RtlNetlist, parameters: CounterParameters<W>) => counter(m, parameters, 'up'),
  { doc: 'An up counter with load.' },
);

/** Counts from `max` down to 0, and again. Resets to `max`. */
export const downCounter = defineModule(
  'down_counter',
  <W extends number>(m: RtlNetlist, parameters: CounterParameters<W>) => counter(m, parameters, 'down'),
  { doc: 'A down counter with load.' },
);

/** Rotates toward the highest bit. Resets to 1. */
export const ringCounter = defineModule(
  'ring_counter',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const io = m.io(steppingPorts(checked(m, parameters, { width: size }).width));
    step(m, io, 1, (state) => state.rol(1));
    return io;
  },
  { doc: 'A ring counter with load.' },
);

interface LfsrParameters<W> {
  width: W;
  /** The bits to feed back, counted from 1, with `width` among them. Up to 64 bits there are maximal-length defaults. */
  taps?: readonly number[];
  /** The value on reset, 1 by default. It cannot be 0, which would never change. */
  seed?: number | bigint;
}

/** A Fibonacci linear-feedback shift register: it shifts left, and the parity of its taps enters at bit 0. */
export const lfsr = defineModule(
  'lfsr',
  <W extends number>(m: RtlNetlist, parameters: LfsrParameters<W>) => {
    const rules = { width: size, taps: optional(list), seed: integer };
    const { width, taps = maximalTaps.at(width - 1), seed = 1 } = checked(m, parameters, rules);
    if (!taps) refuse(m, 'taps', `given for a width above ${maximalTaps.length}`, taps);
    const usable = new Set(taps.filter((tap) => Number.isInteger(tap) && tap >= 1 && tap <= width));
    if (usable.size < taps.length || !usable.has(width)) {
      refuse(m, 'taps', `distinct numbers from 1 to ${width}, with ${width} among them`, taps);
    }
    checkFits(m, 'seed', seed, 1, width);
    const io = m.io(steppingPorts(width));
    step(m, io, seed, (state) => {
      const tapped = vec([...usable].map((tap) => state.bit(tap - 1)));
      const feedback = tapped.reduce((left, right) => left.xor(right));
      return shifted(state, 'left', m.wire('feedback', feedback));
    });
    return io;
  },
  { doc: 'A linear-feedback shift register.' },
);
