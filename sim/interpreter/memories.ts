/** The interpreter's memories, with their read ports and write ports. An address or enable may contain `x`. */

import { type Bits, mask, mergeBits, oneBit, spliceBits, unknownBits, zeroBits } from '../../ir/core/bits.js';
import { type MemoryRead, type MemoryWrite, sameClock } from '../../ir/core/cells.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlSignal } from '../../ir/signal.js';
import type { Frame } from './frame.js';
import { bothHold, choose, isZero, maybe, mayReach, valuesBelow } from './outcomes.js';
import { Net } from './schedule.js';
import type { State, Trigger } from './state.js';

interface Writer {
  readonly port: MemoryWrite;
  readonly trigger: Trigger;
}

/** What a write port does in this round. */
interface Write {
  readonly port: MemoryWrite;
  readonly enable: Bits;
  readonly address: Bits;
  readonly data: Bits;
}

function written(word: Bits, at: number, { port, enable, address, data }: Write): Bits {
  if ((BigInt(at) & ~address.unknown) !== address.value) return word;
  const hit = bothHold(enable, address.unknown ? maybe : oneBit);
  return choose(hit, spliceBits(word, port.offset, port.data.width, data), word);
}

/** The words that were written, by address. */
export type Contents = Net<Map<number, Bits>>;

/** `addDriver` gives the net that the data of a read port goes to. */
export function addMemory(memory: Memory, frame: Frame, state: State, addDriver: (data: RtlSignal) => Net): Contents {
  const { schedule } = state;
  const { depth, type, init } = memory;
  const blank = unknownBits(type.width);
  /** Only the words that were written, so that a large memory costs no more than a small one. */
  const contents = new Net(new Map<number, Bits>(), 0);
  const wordAt = (at: number): Bits => contents.value.get(at) ?? init[at] ?? blank;
  const writers = memory.writePorts.map((port) => {
    return { port, trigger: state.trigger(frame.net(port.clock.signal), port.clock.edge) };
  });

  const writesWhen = (happens: (writer: Writer) => Bits): Write[] =>
    writers.flatMap((writer) => {
      const { port } = writer;
      const enable = bothHold(happens(writer), frame.value(port.enable));
      return isZero(enable) ? [] : [{ port, enable, address: frame.value(port.address), data: frame.value(port.data) }];
    });

  const read = (port: MemoryRead, seen: readonly Write[]): Bits => {
    const address = frame.value(port.address);
    const outside = port.undefinedAs === 'zero' ? zeroBits : blank;
    let data = mayReach(address, depth) ? outside : undefined;
    for (const at of valuesBelow(address, depth)) {
      const word = seen.reduce((before, write) => written(before, at, write), wordAt(at));
      data = data ? mergeBits(data, word) : word;
      if (data.unknown === mask(type.width)) break;
    }
    return data ?? outside;
  };

  const commit = (write: Write): void => {
    // With an unknown address, only words that have a value can change. All others are `x`, and stay `x`.
    const reached = write.address.unknown
      ? [...contents.value.keys(), ...valuesBelow(write.address, init.length)]
      : valuesBelow(write.address, depth);
    for (const at of reached) contents.value.set(at, written(wordAt(at), at, write));
    schedule.wake(contents);
  };

  // Each clock runs all write ports, so that they apply in port order whichever clock fires first. If two clocks fire,
  // the writes are applied twice, which gives the same result.
  for (const trigger of new Set(writers.map((writer) => writer.trigger))) {
    trigger.elements.push(() => {
      for (const write of writesWhen((writer) => writer.trigger.fired)) state.defer(() => commit(write));
    });
  }

  for (const port of memory.readPorts) {
    const { timing } = port;
    const data = addDriver(port.data);
    if (!timing) {
      schedule.compute(data, [contents, frame.net(port.address)], () => read(port, []));
      continue;
    }
    const trigger = state.trigger(frame.net(timing.clock.signal), timing.clock.edge);
    // A write on another clock at the same instant is a race, which may go either way.
    const collides = (writer: Writer): Bits =>
      sameClock(writer.port.clock, timing.clock) ? oneBit : bothHold(writer.trigger.fired, maybe);
    trigger.elements.push(() => {
      const loads = bothHold(trigger.fired, frame.value(timing.enable));
      if (isZero(loads)) return;
      state.load(data, choose(loads, read(port, timing.collision === 'new' ? writesWhen(collides) : []), data.value));
    });
  }
  return contents;
}
