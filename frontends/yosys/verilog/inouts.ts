/** Keeps assignments to `inout` ports correct. Yosys on its own would lose the port in `assign pad = 1'bz`. */
import { type Bit, floating } from '../bit.js';
import { mentionsZ } from '../carriers.js';
import { Floating } from '../floating.js';
import type { Module } from '../parse.js';
import { inoutBits, withoutBuffers } from './buffers.js';

/** The bits that can be `z` and have more than one reader. On the net of an inout they would read the outside. */
function releasedAndRead(module: Module): Set<Bit> {
  if (!mentionsZ(module)) return new Set();
  const floats = new Floating(module);
  const uses = new Map<Bit, number>();
  const ports = module.nets.filter((net) => net.direction).map((net) => net.bits);
  for (const bits of ports.concat(module.cells.flatMap((cell) => Object.values(cell.ports)))) {
    for (const bit of bits) if (floats.sourceOf(bit)) uses.set(bit, (uses.get(bit) ?? 0) + 1);
  }
  // One use is the driver.
  return new Set([...uses].filter(([, count]) => count > 2).map(([bit]) => bit));
}

/**
 * Yosys merges the two sides of an `assign`, so `assign pad = 1'bz` would turn `pad` into a constant for all its
 * readers. The script has a buffer put into each assignment to an inout. This takes them out and merges all but `z`.
 */
export function mergeInoutAssignments(module: Module): Module {
  const inouts = inoutBits(module);
  const buffers = module.cells.filter((cell) => cell.type === '$_BUF_' && inouts.has(cell.bit('Y')));
  if (buffers.length === 0) return module;
  // A constant stays behind its buffer, as a driver like any other.
  const apart = releasedAndRead(module);
  const needsNoBuffer = (source: Bit): boolean => source === floating || (source >= 0 && !apart.has(source));
  return withoutBuffers(module, new Set(buffers.filter((buffer) => needsNoBuffer(buffer.bit('A')))));
}
