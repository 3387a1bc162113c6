import { type Bit, floating } from '../yosys/bit.js';
import type { Module } from '../yosys/parse.js';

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
  const removed = new Set(buffers.filter((buffer) => buffer.bit('A') >= 0 || buffer.bit('A') === floating));
  for (const buffer of removed) {
    const [source, target] = [merged(buffer.bit('A')), merged(buffer.bit('Y'))];
    if (source >= 0 && target >= 0 && source !== target) replacements.set(source, target);
  }
  const cells = module.cells.filter((cell) => !removed.has(cell)).map((cell) => cell.withBits(merged));
  return { ...module, cells, nets: module.nets.map((net) => ({ ...net, bits: net.bits.map(merged) })) };
}
