/** A driver for a chain of WS2812B LEDs, which tell a 0 from a 1 by the length of a pulse. */
import {
  constant,
  defineModule,
  fires,
  flip,
  input,
  mux,
  output,
  stateMachine,
  stream,
  struct,
  toBits,
  uint,
} from 'rtlc';

/** The fields are in the order in which they are sent. */
export const Colour = struct({ green: uint(8), red: uint(8), blue: uint(8) });

/** In nanoseconds. A bit is high for `zero` or `one`, and low for the rest of `period`. */
const times = { zero: 400, one: 800, period: 1250, tolerance: 150, latch: 280_000 };

/** The times in cycles of a clock, which must be able to meet them. */
function timingAt(clockHz: number) {
  const cycle = 1e9 / clockHz;
  const [zero, one, period] = [times.zero, times.one, times.period].map((time) => Math.round(time / cycle));
  const misses = (cycles: number, time: number): boolean => !(Math.abs(cycles * cycle - time) <= times.tolerance);
  const missesBit = (high: number, time: number): boolean =>
    misses(high, time) || misses(period - high, times.period - time);
  if (missesBit(zero, times.zero) || missesBit(one, times.one)) {
    throw new RangeError(`a clock of ${clockHz} Hz cannot time the pulses to ${times.tolerance} ns; use 7 MHz or more`);
  }
  return { zero, one, period, latch: Math.ceil(times.latch / cycle) };
}

export default defineModule(
  'ws2812',
  (m, { clockHz = 12_000_000 }: { clockHz?: number }) => {
    const io = m.io({
      clk: input(),
      rst: input(),
      pixel: flip(stream(Colour)),
      dout: output(uint(1), { doc: 'To DIN of the first LED' }),
    });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });
    const cycles = timingAt(clockHz);

    // Starting in `Latch` ends any frame that a reset has cut short.
    const state = stateMachine(domain, 'state', ['Latch', 'Idle', 'Send']);
    const timer = domain.reg('timer', constant(cycles.latch).type, 0, { doc: 'Cycles into this bit or pause' });
    const position = domain.reg('position', uint(5), 0, { doc: 'Bits of this pixel that have been sent' });
    const bits = domain.reg('bits', uint(Colour.width), 0);
    const pulse = domain.reg('pulse', uint(1), 0, { nopVal: 0, doc: 'A register, so that the pin has no glitches' });

    const bitEnds = m.wire('bit_ends', state.is('Send').and(timer.eq(cycles.period - 1)));
    const pixelEnds = m.wire('pixel_ends', bitEnds.and(position.eq(Colour.width - 1)));

    state.states({
      Latch: () => {
        timer.assign(timer.add(1));
        m.if(timer.eq(cycles.latch), () => state.goto('Idle'));
      },
      Idle: () => {},
      Send: () => {
        pulse.assign(mux(bits.msb(), timer.lt(cycles.one), timer.lt(cycles.zero)));
        m.if(bitEnds, () => {
          timer.assign(0);
          bits.assign(bits.shl(1));
          position.assign(position.add(1));
        }).else(() => timer.assign(timer.add(1)));
        m.if(pixelEnds, () => state.goto('Latch'));
      },
    });

    // The last assignment wins, so a pixel that is waiting follows the one before it without a gap.
    io.pixel.ready.assign(state.is('Idle').or(pixelEnds));
    m.if(fires(io.pixel), () => {
      bits.assign(toBits(io.pixel.data));
      timer.assign(0);
      position.assign(0);
      state.goto('Send');
    });

    io.dout.assign(pulse);
    return io;
  },
  { doc: 'Sends a pixel to each LED in turn. When no pixel is waiting, it pauses and the LEDs show the frame.' },
);
