import { type Bit, floating } from '../bit.js';
import { mentionsZ } from '../carriers.js';
import { Floating } from '../floating.js';
import type { Module } from '../parse.js';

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
  const inouts = new Set(module.nets.flatMap(({ direction, bits }) => (direction === 'inout' ? bits : [])));
  const buffers = module.cells.filter((cell) => cell.type === '$_BUF_' && inouts.has(cell.bit('Y')));
  if (buffers.length === 0) return module;
  const replacements = new Map<Bit, Bit>();
  const merged = (bit: Bit): Bit => {
    let current = bit;
    for (let next = replacements.get(current); next !== undefined; next = replacements.get(current)) current = next;
    return current;
  };
  // A constant stays behind its buffer, as a driver like any other.
  const apart = releasedAndRead(module);
  const needsNoBuffer = (source: Bit): boolean => source === floating || (source >= 0 && !apart.has(source));
  const removed = new Set(buffers.filter((buffer) => needsNoBuffer(buffer.bit('A'))));
  for (const buffer of removed) {
    const [source, target] = [merged(buffer.bit('A')), merged(buffer.bit('Y'))];
    if (source >= 0 && target >= 0 && source !== target) replacements.set(source, target);
  }
  const cells = module.cells.filter((cell) => !removed.has(cell)).map((cell) => cell.withBits(merged));
  return { ...module, cells, nets: module.nets.map((net) => ({ ...net, bits: net.bits.map(merged) })) };
}
