/** Writes a memory as one `$mem_v2` cell. */
import { formatBits } from '../../ir/core/bits.js';
import { type MemoryRead, type MemoryWrite, sameClock } from '../../ir/core/cells.js';
import { bitsToCount } from '../../ir/core/types.js';
import { always, both, inverse } from '../../ir/logic/conditions.js';
import { compare, constantLike, resize, settled } from '../../ir/logic/expressions.js';
import type { Memory } from '../../ir/memory.js';
import type { RtlSignal } from '../../ir/signal.js';
import { failAt, spanAt } from '../../ir/support/diagnostics.js';
import { limits } from '../../ir/support/limits.js';
import { type Circuit, type Vector, zeros } from './circuit.js';
import { attributeMembers } from './values.js';

/**
 * The condition that an address is in range, if the port needs that guard. Yosys leaves an access out of range
 * undefined. Even where the IR does too, a write needs the guard if high bits of its address are cut off.
 */
function inRange({ address, memory, undefinedAs, kind }: MemoryRead | MemoryWrite): RtlSignal | undefined {
  const cut = kind === 'write' && address.width > bitsToCount(memory.depth);
  if (2 ** address.width <= memory.depth || (undefinedAs === 'x' && !cut)) return undefined;
  return compare('lt', settled(address), constantLike(address, BigInt(memory.depth)));
}

/** One digit for each port, the first port's last. */
function flags<T>(ports: readonly T[], digits: (port: T, index: number) => string | boolean | undefined): string {
  const parts = ports.map(digits).map((part) => (typeof part === 'string' ? part : part ? '1' : '0'));
  return parts.reverse().join('') || '0';
}

function contents(memory: Memory): string {
  const { name, type, depth, init, location } = memory;
  if (depth * type.width > limits.inputBytes / 2) {
    failAt(
      spanAt(location),
      'limit',
      `Yosys JSON spells out every bit of \`${name}\`, and ${depth * type.width} are too many`,
    );
  }
  const words = Array.from(init, (_, address) => formatBits(memory.initialWord(address), type.width));
  return 'x'.repeat((depth - init.length) * type.width) + words.reverse().join('');
}

export function addMemory(circuit: Circuit, memory: Memory, name: string): void {
  const { readPorts: reads, writePorts: writes, depth } = memory;
  const { width } = memory.type;
  const addressBits = Math.max(1, bitsToCount(depth));
  const addressOf = ({ address }: MemoryRead | MemoryWrite): Vector =>
    circuit.of(resize(settled(address), addressBits));
  const inWord = ({ offset }: MemoryWrite, bits: Vector): Vector => [
    ...zeros(offset),
    ...bits,
    ...zeros(width - offset - bits.length),
  ];
  const dataOf = (port: MemoryRead): Vector => {
    const guard = port.timing ? undefined : inRange(port);
    if (!guard) return circuit.of(port.data);
    const word = circuit.newNets(width);
    circuit.join(port.data, circuit.mux(circuit.of(guard), word, zeros(width)));
    return word;
  };
  const enablesOf = (port: MemoryWrite): Vector => {
    const [enable] = circuit.of(both(port.enable, inRange(port) ?? always()));
    return inWord(port, new Array(port.data.width).fill(enable));
  };
  const seesWrite = ({ timing }: MemoryRead, { clock }: MemoryWrite): boolean =>
    timing?.collision === 'new' && sameClock(timing.clock, clock);
  const parameters = {
    MEMID: `\\${name}`,
    SIZE: depth,
    OFFSET: 0,
    ABITS: addressBits,
    WIDTH: width,
    INIT: contents(memory),
    RD_PORTS: reads.length,
    RD_CLK_ENABLE: flags(reads, ({ timing }) => timing !== undefined),
    RD_CLK_POLARITY: flags(reads, ({ timing }) => timing?.clock.edge === 'rising'),
    RD_TRANSPARENCY_MASK: flags(
      reads.flatMap((read) => writes.map((write) => seesWrite(read, write))),
      Boolean,
    ),
    RD_COLLISION_X_MASK: '0'.repeat(Math.max(1, reads.length * writes.length)),
    RD_WIDE_CONTINUATION: flags(reads, () => false),
    RD_CE_OVER_SRST: flags(reads, ({ timing }) => timing !== undefined),
    RD_ARST_VALUE: flags(reads, () => 'x'.repeat(width)),
    RD_SRST_VALUE: flags(reads, (port) => (port.timing && inRange(port) ? '0' : 'x').repeat(width)),
    RD_INIT_VALUE: flags(reads, () => 'x'.repeat(width)),
    WR_PORTS: writes.length,
    WR_CLK_ENABLE: flags(writes, () => true),
    WR_CLK_POLARITY: flags(writes, ({ clock }) => clock.edge === 'rising'),
    WR_PRIORITY_MASK: flags(writes, (port, index) =>
      flags(writes, (other, at) => at < index && sameClock(port.clock, other.clock)),
    ),
    WR_WIDE_CONTINUATION: flags(writes, () => false),
  };
  const inputs = {
    RD_CLK: reads.flatMap(({ timing }): Vector => (timing ? circuit.of(timing.clock.signal) : ['x'])),
    RD_EN: reads.flatMap(({ timing }): Vector => (timing ? circuit.of(timing.enable) : ['1'])),
    RD_ARST: zeros(reads.length),
    RD_SRST: reads.flatMap((port) => circuit.of(inverse((port.timing && inRange(port)) ?? always()))),
    RD_ADDR: reads.flatMap(addressOf),
    WR_CLK: writes.flatMap(({ clock }) => circuit.of(clock.signal)),
    WR_EN: writes.flatMap(enablesOf),
    WR_ADDR: writes.flatMap(addressOf),
    WR_DATA: writes.flatMap((port) => inWord(port, circuit.of(port.data))),
  };
  circuit.add(
    '$mem_v2',
    parameters,
    inputs,
    { RD_DATA: reads.flatMap(dataOf) },
    { name, attributes: attributeMembers(memory.attributes) },
  );
}
