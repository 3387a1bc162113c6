/** Parts that carry data between unrelated clocks. */
import { concat, constant } from '../ir/builder/operands.js';
import { bitType, uint } from '../ir/core/types.js';
import { mux } from '../ir/language/declare.js';
import { defineModule } from '../ir/language/module.js';
import { fires, input, output } from '../ir/language/ports.js';
import { assign, fromBits, type Shape, toBits } from '../ir/language/shapes.js';
import type { RtlNetlist } from '../ir/netlist.js';
import type { RtlSignal } from '../ir/signal.js';
import { anyShape, atLeast, checked, indexType, optional, size } from './parameters.js';
import { clk, rst, sinkOf, sourceOf } from './ports.js';

const stageCount = optional(atLeast(2));

/** A chain of `stages` flip-flops, 2 by default. Bits cross one by one, so at most one may change at a time. */
export const synchronizer = defineModule(
  'synchronizer',
  <W extends number>(m: RtlNetlist, parameters: { width: W; stages?: number }) => {
    const { width, stages = 2 } = checked(m, parameters, { width: size, stages: stageCount });
    const io = m.io({
      clk,
      d: input(uint(width), { doc: 'Straight from a register of another clock, or from a pin.' }),
      q: output(uint(width), { doc: `d, ${stages} edges later.` }),
    });
    let previous: RtlSignal = io.d;
    for (let index = 0; index < stages; index++) {
      const stage = m.sig(`stage_${index}`, uint(width), { clk: io.clk, defVal: 0, attributes: { ASYNC_REG: 'TRUE' } });
      stage.assign(previous);
      previous = stage;
    }
    io.q.assign(previous);
    return io;
  },
  { doc: 'A flip-flop synchroniser.' },
);

/**
 * The Gray code of a FIFO pointer. A pointer is an address and a `lap` bit, which toggles each time the address wraps.
 * The second lap uses the codes of the first in reverse order, so exactly one bit changes at each increment, whatever
 * the depth. If the depth is a power of two, this is the usual reflected code.
 */
function grayCode(m: RtlNetlist, name: string, lap: RtlSignal<1>, address: RtlSignal, depth: number): RtlSignal {
  if (depth === 2 ** address.width) return m.wire(`${name}_place`, concat(lap, address)).toGray();
  const mirrored = constant(depth - 1, address.type).sub(address);
  return concat(lap, m.wire(`${name}_place`, mux(lap, mirrored, address)).toGray());
}

/** The registers of one side of the queue. Its pointer advances while `moves` is 1. */
function side(
  m: RtlNetlist,
  name: string,
  { clock, reset, moves }: Readonly<Record<'clock' | 'reset' | 'moves', RtlSignal<1>>>,
  depth: number,
  stages: number,
) {
  const domain = m.domain({ clk: clock, syncRst: reset });
  const address = domain.reg(`${name}_address`, indexType(depth), 0);
  const lap = domain.reg(`${name}_lap`, bitType, 0);
  const gray = domain.reg(`${name}_gray`, uint(address.width + 1), 0, {
    doc: 'The lap and address, for the other side.',
  });
  const settling = domain.reg(`${name}_settling`, uint(stages), 0, {
    resetVal: (1n << BigInt(stages)) - 1n,
    doc: 'Keeps this side idle until no pointer from before the reset is left in its synchroniser.',
  });
  m.if(moves, () => {
    m.if(address.eq(depth - 1), () => {
      address.assign(0);
      lap.assign(lap.not());
    }).else(() => address.assign(address.add(1)));
  });
  gray.assign(grayCode(m, `${name}_next`, lap.next, address.next, depth));
  settling.assign(settling.shr(1));
  return { address, lap, gray, awake: settling.lsb().not() };
}

/**
 * A queue of exactly `depth` items between two clocks. To empty it, hold both resets together until each clock has had
 * a rising edge. Resetting one side alone corrupts it.
 */
export const dualClockFifo = defineModule(
  'dual_clock_fifo',
  <S extends Shape>(m: RtlNetlist, parameters: { shape: S; depth: number; stages?: number }) => {
    const { shape, depth, stages = 2 } = checked(m, parameters, { shape: anyShape, depth: size, stages: stageCount });
    const io = m.io({
      sink_clk: clk,
      sink_rst: rst,
      sink: sinkOf(shape),
      source_clk: clk,
      source_rst: rst,
      source: sourceOf(shape),
    });
    const push = m.wire('push', fires(io.sink));
    const pop = m.wire('pop', fires(io.source));
    const tail = side(m, 'tail', { clock: io.sink_clk, reset: io.sink_rst, moves: push }, depth, stages);
    const head = side(m, 'head', { clock: io.source_clk, reset: io.source_rst, moves: pop }, depth, stages);
    const crossing = synchronizer({ width: tail.gray.width, stages });
    const headSeen = m.instance('head_seen', crossing, { clk: io.sink_clk, d: head.gray }).q;
    const tailSeen = m.instance('tail_seen', crossing, { clk: io.source_clk, d: tail.gray }).q;

    const full = m.wire('full', headSeen.eq(grayCode(m, 'lap_behind', tail.lap.not(), tail.address, depth)));
    const empty = m.wire('empty', tailSeen.eq(head.gray));
    io.sink.ready.assign(tail.awake.and(full.not()));
    io.source.valid.assign(head.awake.and(empty.not()));

    const items = m.memory('items', uint(shape.width), depth);
    items.write(tail.address, toBits(io.sink.data), { clk: io.sink_clk, enable: push });
    assign(io.source.data, fromBits(shape, items.read(head.address.next, { clk: io.source_clk, name: 'oldest' })));
    return io;
  },
  { doc: 'A first-in, first-out queue between two clocks. Reset both sides together.' },
);
