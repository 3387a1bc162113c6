/** Latches and flip-flops. Each part stores `width` independent bits, which power up as 0. */

import { bitType, type Type, uint } from '../ir/core/types.js';
import { defineModule } from '../ir/language/module.js';
import { type Io, input, output, type Port } from '../ir/language/ports.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { checked, flag, size } from './parameters.js';
import { clk } from './ports.js';

function stateOutput<W extends number>(width: W): Port<'output', Type<W>> {
  return output(uint(width), { doc: 'The stored bits.' });
}

/** Each bit is set while its `s` is 1 and cleared while its `r` is. With both, `r` wins. */
export const srLatch = defineModule(
  'sr_latch',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const { width } = checked(m, parameters, { width: size });
    const io = m.io({
      s: input(uint(width), { doc: 'Sets these bits.' }),
      r: input(uint(width), { doc: 'Clears these bits, and wins over s.' }),
      q: stateOutput(width),
    });
    const state = m.latch('state', uint(width), { defVal: 0 });
    for (const [position, bit] of [...state.bits()].entries()) {
      m.if(io.r.bit(position), () => bit.assign(0)).elseIf(io.s.bit(position), () => bit.assign(1));
    }
    io.q.assign(state);
    return io;
  },
  { doc: 'A set-reset latch.' },
);

/** Follows `d` while `enable` is 1, and holds otherwise. */
export const dLatch = defineModule(
  'd_latch',
  <W extends number>(m: RtlNetlist, parameters: { width: W }) => {
    const { width } = checked(m, parameters, { width: size });
    const io = m.io({
      enable: input(bitType, { doc: 'Opens the latch.' }),
      d: input(uint(width), { doc: 'What an open latch follows.' }),
      q: stateOutput(width),
    });
    const state = m.latch('state', uint(width), { defVal: 0 });
    m.if(io.enable, () => state.assign(io.d));
    io.q.assign(state);
    return io;
  },
  { doc: 'A transparent latch.' },
);

interface FlipFlopParameters<W, Preset, Clear> {
  width: W;
  /** Adds the port `preset`, which sets every bit at once, whatever the clock does. */
  preset?: Preset;
  /** Adds the port `clear`, which clears every bit at once and wins over `preset`. */
  clear?: Clear;
}

type Pin = Port<'input', Type<1>>;
type PinIf<Wanted, Name extends string> = true extends Wanted ? Record<Name, Pin> : unknown;
type FlipFlopPorts<W extends number, Preset, Clear, Data extends string> = Record<Data, Port<'input', Type<W>>> & {
  clk: Pin;
  q: Port<'output', Type<W>>;
} & PinIf<Preset, 'preset'> &
  PinIf<Clear, 'clear'>;

/** Builds a flip-flop whose data inputs are the keys of `docs`. */
function flipFlop<W extends number, Preset, Clear, Data extends string>(
  m: RtlNetlist,
  parameters: FlipFlopParameters<W, Preset, Clear>,
  docs: Record<Data, string>,
  next: (inputs: Record<Data, RtlSignal>, state: RtlSignal) => RtlSignal,
): Io<FlipFlopPorts<W, Preset, Clear, Data>>;
function flipFlop(
  m: RtlNetlist,
  parameters: FlipFlopParameters<number, unknown, unknown>,
  docs: Record<string, string>,
  next: (inputs: Record<string, RtlSignal>, state: RtlSignal) => RtlSignal,
): unknown {
  const { width, preset, clear } = checked(m, parameters, { width: size, preset: flag, clear: flag });
  const ports: Record<string, Port<'input' | 'output', Type>> = { clk };
  if (preset) ports.preset = input(bitType, { doc: 'Sets every bit, asynchronously.' });
  if (clear) ports.clear = input(bitType, { doc: 'Clears every bit, asynchronously, before all else.' });
  for (const [name, doc] of Object.entries(docs)) ports[name] = input(uint(width), { doc });
  ports.q = stateOutput(width);
  const io = m.io(ports);
  const state = m.sig('state', uint(width), { clk: io.clk, asyncRst: io.clear, asyncSet: io.preset, defVal: 0 });
  state.assign(next(io, state));
  io.q.assign(state);
  return io;
}

/** Loads `d` on each edge. */
export const dFlipFlop = defineModule(
  'd_flip_flop',
  <W extends number, Preset extends boolean = false, Clear extends boolean = false>(
    m: RtlNetlist,
    parameters: FlipFlopParameters<W, Preset, Clear>,
  ) => flipFlop(m, parameters, { d: 'Loaded on each edge.' }, ({ d }) => d),
  { doc: 'A D flip-flop.' },
);

/** On each edge, inverts the bits whose `t` is 1. */
export const tFlipFlop = defineModule(
  't_flip_flop',
  <W extends number, Preset extends boolean = false, Clear extends boolean = false>(
    m: RtlNetlist,
    parameters: FlipFlopParameters<W, Preset, Clear>,
  ) => flipFlop(m, parameters, { t: 'Inverts these bits.' }, ({ t }, state) => state.xor(t)),
  { doc: 'A toggle flip-flop.' },
);

/** On each edge `j` sets a bit, `k` clears it, and both invert it. */
export const jkFlipFlop = defineModule(
  'jk_flip_flop',
  <W extends number, Preset extends boolean = false, Clear extends boolean = false>(
    m: RtlNetlist,
    parameters: FlipFlopParameters<W, Preset, Clear>,
  ) =>
    flipFlop(
      m,
      parameters,
      { j: 'Sets these bits.', k: 'Clears these bits; with j, inverts them.' },
      ({ j, k }, state) => j.and(state.not()).or(k.not().and(state)),
    ),
  { doc: 'A JK flip-flop.' },
);
