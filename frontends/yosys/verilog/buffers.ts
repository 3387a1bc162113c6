/**
 * The script in `read.ts` makes Yosys put a buffer into some assignments. This file removes those buffers that would
 * lose a `z`.
 */
import { appendTo } from '../../../ir/support/collections.js';
import { reachable } from '../../../ir/support/walk.js';
import type { Bit } from '../bit.js';
import type { Cell } from '../cell.js';
import { drivingPorts, Floating } from '../floating.js';
import type { Target, TargetOf } from '../instances.js';
import type { Module } from '../parse.js';
import { plainName } from '../values.js';

export function inoutBits({ nets }: Module): Set<Bit> {
  return new Set(nets.flatMap(({ direction, bits }) => (direction === 'inout' ? bits : [])));
}

/** Removes buffers, and makes one net of the two sides of each. */
export function withoutBuffers(module: Module, removed: ReadonlySet<Cell>): Module {
  if (removed.size === 0) return module;
  const replacements = new Map<Bit, Bit>();
  const merged = (bit: Bit): Bit => {
    const passed: Bit[] = [];
    let current = bit;
    for (let next = replacements.get(current); next !== undefined; next = replacements.get(current)) {
      passed.push(current);
      current = next;
    }
    for (const each of passed) replacements.set(each, current);
    return current;
  };
  for (const buffer of removed) {
    const source = merged(buffer.bit('A'));
    const target = merged(buffer.bit('Y'));
    if (source >= 0 && target >= 0 && source !== target) replacements.set(source, target);
  }
  const cells = module.cells.filter((cell) => !removed.has(cell)).map((cell) => cell.withBits(merged));
  return { ...module, cells, nets: module.nets.map((net) => ({ ...net, bits: net.bits.map(merged) })) };
}

function busPortsOf(target: Target): Set<string> {
  const ports =
    target.kind === 'module'
      ? target.netlist.ports.filter(({ bus }) => bus)
      : target.ports.filter(({ direction }) => direction === 'inout');
  return new Set(ports.map(({ name }) => name));
}

/** Tells whether a bit is a bus or has no driver. A cell that reads such a bit cannot tell when it floats. */
function busTest(module: Module, targetOf: TargetOf): (bit: Bit) => boolean {
  const buses = inoutBits(module);
  const driven = new Set(module.nets.flatMap(({ direction, bits }) => (direction === 'input' ? bits : [])));
  const initialized = new Set(module.nets.flatMap(({ attributes, bits }) => ('init' in attributes ? bits : [])));
  const isUndefined = ({ type }: Cell): boolean => type[0] !== '$' && !targetOf(type);
  const cells = module.cells.filter((cell) => !isUndefined(cell));
  for (const cell of cells) {
    const target = targetOf(cell.type);
    const busPorts = target && busPortsOf(target);
    for (const port of drivingPorts(cell)) {
      const isBusPort = busPorts?.has(plainName(port));
      for (const bit of cell.bits(port)) (isBusPort || driven.has(bit) ? buses : driven).add(bit);
    }
  }
  // The port of an undefined module counts as an inout if it meets a tri-state driver, or only other such ports.
  const guesses = new Map<Bit, number>();
  for (const { ports } of module.cells.filter(isUndefined)) {
    for (const bit of Object.values(ports).flat()) guesses.set(bit, (guesses.get(bit) ?? 0) + 1);
  }
  const floats = guesses.size > 0 ? new Floating({ ...module, cells }) : undefined;
  return (bit) => {
    if (bit < 0) return false;
    if (buses.has(bit)) return true;
    if (driven.has(bit)) return guesses.has(bit) && floats?.sourceOf(bit) !== undefined;
    return !initialized.has(bit) && guesses.get(bit) !== 1;
  };
}

/**
 * A marked wire that copies a bus becomes another name of that bus, like a wire without a mark. Behind its buffer it
 * would count as always driven. The buffer after a single tri-state driver of this module stays, since it passes `z` on.
 */
export function mergeMarkedBuses(module: Module, targetOf: TargetOf): Module {
  const inouts = inoutBits(module);
  const buffers = module.cells.filter((cell) => cell.type === '$_BUF_' && !inouts.has(cell.bit('Y')));
  if (buffers.length === 0) return module;
  const readers = new Map<Bit, Cell[]>();
  for (const buffer of buffers) appendTo(readers, buffer.bit('A'), buffer);
  const readersOf = (bit: Bit): Cell[] => readers.get(bit) ?? [];
  const buses = reachable([...readers.keys()].filter(busTest(module, targetOf)), (bit) =>
    readersOf(bit).map((buffer) => buffer.bit('Y')),
  );
  return withoutBuffers(module, new Set([...buses].flatMap(readersOf)));
}
